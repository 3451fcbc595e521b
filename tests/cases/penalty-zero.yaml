# A penalty of 0 is not the same as none.
# expect: cost=0 tours=0 unserved=a
travel:
  minutes:
    D: {A: 10, B: 20}
    A: {D: 10, B: 10}
    B: {D: 20, A: 10}
vehicles:
  - {id: van, start: D, shift: 08:00-18:00}
items:
  - {id: a, delivery: A, penalty: 0}

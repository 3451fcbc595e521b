# D, A, B to reload, A, D.
# expect: cost=45 tours=1
travel:
  minutes:
    D: {A: 10, B: 20}
    A: {D: 10, B: 10}
    B: {D: 20, A: 10}
vehicles:
  - {id: van, start: D, shift: 08:00-18:00, capacity: 1, reload: {at: B, duration: 5min}}
items:
  - {id: a, delivery: A, size: 1}
  - {id: b, delivery: A, size: 1}

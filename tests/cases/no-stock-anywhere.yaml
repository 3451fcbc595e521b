# Only b, which has a pickup, can be served.
# expect: cost=10 tours=1 unserved=a
travel:
  minutes:
    D: {A: 10, B: 20}
    A: {D: 10, B: 10}
    B: {D: 20, A: 10}
vehicles:
  - {id: van, start: anywhere, shift: 08:00-18:00}
items:
  - {id: a, delivery: A}
  - {id: b, delivery: B, pickup: A}

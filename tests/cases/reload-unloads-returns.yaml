# D, A, D, B, D and one reload.
# expect: cost=65 tours=1
travel:
  minutes:
    D: {A: 10, B: 20}
    A: {D: 10, B: 10}
    B: {D: 20, A: 10}
vehicles:
  - {id: van, start: D, shift: 08:00-18:00, capacity: 1, reload: {at: D, duration: 5min}}
items:
  - {id: a, pickup: A, size: 1}
  - {id: b, pickup: B, size: 1}

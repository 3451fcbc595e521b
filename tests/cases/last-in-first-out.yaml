# Loaded last, q must be delivered first: the van waits at A until 09:10.
# expect: cost=80 tours=1
travel:
  minutes:
    D: {A: 10, B: 20}
    A: {D: 10, B: 10}
    B: {D: 20, A: 10}
vehicles:
  - {id: van, start: D, shift: 08:00-18:00, sorting: lifo}
items:
  - {id: p, pickup: A, delivery: D, pickup_window: 08:10-08:10}
  - {id: q, pickup: B, delivery: A, pickup_window: 08:20-08:20, delivery_window: 09:10-09:10}

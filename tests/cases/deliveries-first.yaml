# The pickup must wait for b, and its window closes.
# expect: cost=40 tours=1 unserved=a
travel:
  minutes:
    D: {A: 10, B: 20}
    A: {D: 10, B: 10}
    B: {D: 20, A: 10}
vehicles:
  - {id: van, start: D, shift: 08:00-18:00, sorting: deliveries_first}
items:
  - {id: a, pickup: A, pickup_window: 08:00-08:15, penalty: 0}
  - {id: b, delivery: B}

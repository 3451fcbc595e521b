# An hour at 60, and 40 minutes at 30.
# expect: cost=80 tours=1
travel:
  minutes:
    D: {A: 10, B: 20}
    A: {D: 10, B: 10}
    B: {D: 20, A: 10}
vehicles:
  - {id: van, start: D, shift: 08:00-18:00, overtime: {after: 1h, cost_per_hour: 30}}
items:
  - {id: b, delivery: B, delivery_service: 1h}

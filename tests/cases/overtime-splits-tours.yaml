# One tour costs 60 + 400, and two cost 50 + 70 + 90.
# expect: cost=210 tours=2
travel:
  minutes:
    D: {A: 10, B: 20}
    A: {D: 10, B: 10}
    B: {D: 20, A: 10}
vehicles:
  - {id: van, start: D, shift: 08:00-18:00, count: 2, overtime: {after: 1h, cost_per_hour: 600}}
items:
  - {id: a, delivery: A, delivery_service: 30}
  - {id: b, delivery: B, delivery_service: 30}

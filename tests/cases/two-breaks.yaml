# 40 minutes of driving, 120 of service and 25 of breaks.
# expect: cost=185 tours=1
travel:
  minutes:
    D: {A: 10, B: 20}
    A: {D: 10, B: 10}
    B: {D: 20, A: 10}
vehicles:
  - {id: van, start: D, shift: 08:00-18:00, depart: at_shift_start, break: [{duration: 10, window: 08:00-08:30}, {duration: 15, window: 09:00-11:00}]}
items:
  - {id: a, delivery: A, delivery_service: 1h}
  - {id: b, delivery: B, delivery_service: 1:00}

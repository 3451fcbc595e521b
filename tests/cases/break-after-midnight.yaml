# 20 minutes of driving, 3 hours of service and the break at 01:10.
# expect: cost=230 tours=1
travel:
  minutes:
    D: {A: 10, B: 20}
    A: {D: 10, B: 10}
    B: {D: 20, A: 10}
vehicles:
  - {id: v, start: D, shift: 22:00-06:00, depart: at_shift_start, break: {duration: 30, window: 01:00-02:00}}
items:
  - {id: a, delivery: A, delivery_service: 3h}

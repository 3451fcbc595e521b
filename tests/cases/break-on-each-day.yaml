# Two lunches beside 20 minutes of driving and 26 hours of work.
# expect: cost=1640 tours=1
travel:
  minutes:
    D: {A: 10, B: 20}
    A: {D: 10, B: 10}
    B: {D: 20, A: 10}
vehicles:
  - {id: van, start: D, shift: 11:00-44:00, depart: at_shift_start, break: {duration: 30min, window: 11:00-14:00}}
items:
  - {id: a, delivery: A, delivery_service: 26h}

# 25:30 is not 01:30 on the first day: from 00:00 to 25:40.
# expect: cost=1540 tours=1
travel:
  minutes:
    D: {A: 10, B: 20}
    A: {D: 10, B: 10}
    B: {D: 20, A: 10}
vehicles:
  - {id: van, start: D, shift: 00:00-30:00, depart: at_shift_start}
items:
  - {id: a, delivery: A, delivery_window: 25:30-26:00}

# From 22:00 to 01:10 the next day.
# expect: cost=190 tours=1
travel:
  minutes:
    D: {A: 10, B: 20}
    A: {D: 10, B: 10}
    B: {D: 20, A: 10}
vehicles:
  - {id: van, start: D, shift: 2030-05-17T22:00+02:00/2030-05-18T06:00+02:00, depart: at_shift_start}
items:
  - {id: a, delivery: A, delivery_window: 2030-05-18T01:00+02:00/2030-05-18T02:00+02:00}

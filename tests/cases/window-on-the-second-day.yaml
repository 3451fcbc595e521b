# The first day's window is over: from 12:00 to 09:10 the next day.
# expect: cost=1270 tours=1
travel:
  minutes:
    D: {A: 10, B: 20}
    A: {D: 10, B: 10}
    B: {D: 20, A: 10}
vehicles:
  - {id: van, start: D, shift: 12:00-36:00, depart: at_shift_start}
items:
  - {id: a, delivery: A, delivery_window: 09:00-10:00}

# Wait at A until 08:15, rest, and return.
# expect: cost=55 tours=1
travel:
  minutes:
    D: {A: 10, B: 20}
    A: {D: 10, B: 10}
    B: {D: 20, A: 10}
vehicles:
  - {id: van, start: D, shift: 08:00-18:00, depart: at_shift_start, break: {duration: 30, window: 08:15-09:00}}
items:
  - {id: a, delivery: A}

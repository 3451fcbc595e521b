# The break counts towards the limit.
# expect: cost=0 tours=0 unserved=a
travel:
  minutes:
    D: {A: 10, B: 20}
    A: {D: 10, B: 10}
    B: {D: 20, A: 10}
vehicles:
  - {id: van, start: D, shift: 08:00-18:00, depart: at_shift_start, break: {duration: 30min, window: 08:00-12:00, after: 0}, max_duration: 45min}
items:
  - {id: a, delivery: A}

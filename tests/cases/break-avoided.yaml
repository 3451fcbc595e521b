# Leaving after the window avoids the break.
# expect: cost=20 tours=1
travel:
  minutes:
    D: {A: 10, B: 20}
    A: {D: 10, B: 10}
    B: {D: 20, A: 10}
vehicles:
  - {id: van, start: D, shift: 08:00-18:00, break: {duration: 30min, window: 08:00-12:00, after: 0}}
items:
  - {id: a, delivery: A}

# Equal ends must not silently leave the vehicle at home.
# refuse: shift 06:00-30:00
travel:
  minutes:
    D: {A: 10, B: 20}
    A: {D: 10, B: 10}
    B: {D: 20, A: 10}
vehicles:
  - {id: v, start: D, shift: 06:00-06:00}
items:
  - {id: a, delivery: A}

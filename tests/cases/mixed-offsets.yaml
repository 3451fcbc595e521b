# Offsets must agree.
# refuse: offset
travel:
  minutes:
    D: {A: 10, B: 20}
    A: {D: 10, B: 10}
    B: {D: 20, A: 10}
vehicles:
  - {id: van, start: D, shift: 2030-05-17T22:00+02:00/2030-05-18T06:00+02:00}
items:
  - {id: a, delivery: A, delivery_window: 2030-05-18T01:00Z/2030-05-18T02:00Z}

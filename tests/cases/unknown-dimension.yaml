# No vehicle names m3.
# refuse: m3
travel:
  minutes:
    D: {A: 10, B: 20}
    A: {D: 10, B: 10}
    B: {D: 20, A: 10}
vehicles:
  - {id: van, start: D, shift: 08:00-18:00, capacity: {kg: 5}}
items:
  - {id: a, delivery: A, size: {m3: 1}}

# Ten of the twenty minutes cost double.
# expect: cost=30 tours=1
travel:
  minutes:
    D: {A: 10, B: 20}
    A: {D: 10, B: 10}
    B: {D: 20, A: 10}
vehicles:
  - {id: van, start: D, shift: 21:50-23:00, extra_per_hour: {22:00-06:00: 60}}
items:
  - {id: a, delivery: A}

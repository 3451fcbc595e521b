# Neither pays for the tour alone.
# expect: cost=140 tours=1
travel:
  minutes:
    D: {A: 10, B: 20}
    A: {D: 10, B: 10}
    B: {D: 20, A: 10}
vehicles:
  - {id: van, start: D, shift: 08:00-18:00, fixed_cost: 100}
items:
  - {id: a, delivery: A, penalty: 75}
  - {id: b, delivery: B, penalty: 75}

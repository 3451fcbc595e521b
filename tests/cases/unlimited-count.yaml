# One vehicle for each item.
# expect: cost=103 tours=3
travel:
  minutes:
    D: {A: 10, B: 20}
    A: {D: 10, B: 10}
    B: {D: 20, A: 10}
vehicles:
  - {id: van, start: D, shift: 08:00-18:00, count: unlimited, capacity: 1, fixed_cost: 1}
items:
  - {id: a, delivery: A, size: 1}
  - {id: b, delivery: B, size: 1}
  - {id: c, delivery: B, size: 1}

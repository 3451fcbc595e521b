# Only big, which names no m3, has room.
# expect: cost=25 tours=1
travel:
  minutes:
    D: {A: 10, B: 20}
    A: {D: 10, B: 10}
    B: {D: 20, A: 10}
vehicles:
  - {id: van, start: D, shift: 08:00-18:00, capacity: {kg: 5, m3: 1}}
  - {id: big, start: D, fixed_cost: 5, capacity: {kg: 5, m3: unlimited}}
items:
  - {id: a, delivery: A, size: {m3: 100}}

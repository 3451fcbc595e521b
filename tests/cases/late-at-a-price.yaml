# Five minutes late costs 7.
# expect: cost=27 tours=1
travel:
  minutes:
    D: {A: 10, B: 20}
    A: {D: 10, B: 10}
    B: {D: 20, A: 10}
vehicles:
  - {id: van, start: D, shift: 08:00-18:00}
items:
  - {id: a, delivery: A, delivery_window: 08:00-08:05, max_late: 10min, deadline_costs: {-10min: 1, 0: 7}}

# The night's traffic is that of the clock: both legs double.
# expect: cost=40 tours=1
travel:
  minutes:
    D: {A: 10, B: 20}
    A: {D: 10, B: 10}
    B: {D: 20, A: 10}
  profile: {00:00: 1, 05:00: 2, 09:00: 1}
vehicles:
  - {id: v, start: D, shift: 22:00-06:00}
items:
  - {id: a, delivery: A, delivery_window: 05:30-05:35}

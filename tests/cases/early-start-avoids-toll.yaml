# Leaving at 08:30 and waiting is cheaper than the toll.
# expect: cost=40 tours=1
travel:
  minutes:
    D: {A: 10, B: 20}
    A: {D: 10, B: 10}
    B: {D: 20, A: 10}
  tolls_at:
    00:00: {D: {A: 0}}
    08:30: {D: {A: 50}}
vehicles:
  - {id: van, start: D, shift: 08:00-18:00}
items:
  - {id: a, delivery: A, delivery_window: 09:00-09:10}

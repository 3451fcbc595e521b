# The tour begins with loading at D.
# expect: cost=25 tours=1
travel:
  minutes:
    D: {A: 10, B: 20}
    A: {D: 10, B: 10}
    B: {D: 20, A: 10}
vehicles:
  - {id: van, start: anywhere, shift: 08:00-18:00, reload: {at: D, duration: 15min}}
items:
  - {id: a, delivery: A}

# The matrix has only the legs of one loop.
# expect: cost=50 tours=1
travel:
  minutes:
    D: {A: 10}
    A: {B: 10}
    B: {C: 10}
    C: {E: 10}
    E: {D: 10}
vehicles:
  - {id: van, start: D, shift: 08:00-18:00}
items:
  - {id: a, delivery: A}
  - {id: b, delivery: B}
  - {id: c, delivery: C}
  - {id: e, delivery: E}

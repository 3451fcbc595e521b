# One trip, since the van waits for b: from 08:00 to 09:40.
# expect: cost=100 tours=1
travel:
  minutes:
    D: {A: 10, B: 20}
    A: {D: 10, B: 10}
    B: {D: 20, A: 10}
vehicles:
  - {id: van, start: D, shift: 08:00-18:00, depart: at_shift_start}
items:
  - {id: a, delivery: A}
  - {id: b, delivery: B, release: 09:00}

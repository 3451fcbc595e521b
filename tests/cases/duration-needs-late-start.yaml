# Only a start after the rush hour keeps within the limit.
# expect: cost=20 tours=1
travel:
  minutes:
    D: {A: 10, B: 20}
    A: {D: 10, B: 10}
    B: {D: 20, A: 10}
  profile: {00:00: 1, 07:00: 2, 12:00: 1}
vehicles:
  - {id: van, start: D, shift: 08:00-18:00, max_duration: 20}
items:
  - {id: a, delivery: A}

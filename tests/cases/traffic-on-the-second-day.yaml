# The rush hour of the second day doubles both legs.
# expect: cost=40 tours=1
travel:
  minutes:
    D: {A: 10, B: 20}
    A: {D: 10, B: 10}
    B: {D: 20, A: 10}
  profile: {00:00: 1, 07:00: 2, 10:00: 1}
vehicles:
  - {id: one, start: D, shift: 2030-05-17T08:00/2030-05-17T18:00}
  - {id: two, start: D, shift: 2030-05-18T08:00/2030-05-18T18:00}
items:
  - {id: a, delivery: A, delivery_window: 2030-05-18T08:20/2030-05-18T08:30}

# b is locked first, so a is late.
# expect: cost=40 tours=1 unserved=a
travel:
  minutes:
    D: {A: 10, B: 20}
    A: {D: 10, B: 10}
    B: {D: 20, A: 10}
vehicles:
  - {id: van, start: D, shift: 08:00-18:00, first_stops: [delivery b]}
items:
  - {id: a, delivery: A, delivery_window: 08:00-08:15}
  - {id: b, delivery: B}

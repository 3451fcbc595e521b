# Food and fuel take separate trips.
# expect: cost=60 tours=1
incompatible: [[food, fuel]]
travel:
  minutes:
    D: {A: 10, B: 20}
    A: {D: 10, B: 10}
    B: {D: 20, A: 10}
vehicles:
  - {id: van, start: D, shift: 08:00-18:00, reload: {at: D}}
items:
  - {id: a, delivery: A, category: food}
  - {id: b, delivery: B, category: fuel}

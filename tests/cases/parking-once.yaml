# Two deliveries at A share one parking time.
# expect: cost=24 tours=1
parking: {duration: 4min}
travel:
  minutes:
    D: {A: 10, B: 20}
    A: {D: 10, B: 10}
    B: {D: 20, A: 10}
vehicles:
  - {id: van, start: D, shift: 08:00-18:00}
items:
  - {id: a, delivery: A}
  - {id: b, delivery: A}

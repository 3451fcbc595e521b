# The round trip to A is exactly at the limit: 20 minutes and 10 km at 2.
# expect: cost=40 tours=1 unserved=b
travel:
  minutes:
    D: {A: 10, B: 20}
    A: {D: 10, B: 10}
    B: {D: 20, A: 10}
  km:
    D: {A: 5, B: 10}
    A: {D: 5, B: 5}
    B: {D: 10, A: 5}
vehicles:
  - {id: van, start: D, shift: 08:00-18:00, max_km: 10, cost_per_km: 2}
items:
  - {id: a, delivery: A}
  - {id: b, delivery: B}

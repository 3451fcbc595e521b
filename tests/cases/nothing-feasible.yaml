# Neither can be reached in time; only b has a price.
# expect: cost=7 tours=0 unserved=a,b
travel:
  minutes:
    D: {A: 10, B: 20}
    A: {D: 10, B: 10}
    B: {D: 20, A: 10}
vehicles:
  - {id: van, start: D, shift: 08:00-18:00}
items:
  - {id: a, delivery: A, delivery_window: 08:00-08:05}
  - {id: b, delivery: B, delivery_window: 06:00-07:00, penalty: 7}

# The required item gets the room, whatever the other's penalty.
# expect: cost=100040 tours=1 unserved=a
travel:
  minutes:
    D: {A: 10, B: 20}
    A: {D: 10, B: 10}
    B: {D: 20, A: 10}
vehicles:
  - {id: van, start: D, shift: 08:00-18:00, capacity: 1}
items:
  - {id: a, delivery: A, size: 1, penalty: 100000}
  - {id: b, delivery: B, size: 1}

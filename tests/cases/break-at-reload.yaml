# The only stop within the break's window is the reload.
# expect: cost=70 tours=1
travel:
  minutes:
    D: {A: 10, B: 20}
    A: {D: 10, B: 10}
    B: {D: 20, A: 10}
vehicles:
  - {id: van, start: D, shift: 08:00-18:00, depart: at_shift_start, capacity: 1, reload: {at: D}, break: {duration: 30, window: 08:19-08:21}}
items:
  - {id: a, delivery: A, size: 1, delivery_window: 08:00-08:10}
  - {id: b, delivery: A, size: 1}

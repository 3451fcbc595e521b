# Out at 08:00 takes 20, back at 08:20 takes 23 1/3.
# expect: cost=43.3333 tours=1
travel:
  minutes_at:
    07:00: {D: {A: 10}, A: {D: 10}}
    09:00: {D: {A: 30}, A: {D: 30}}
vehicles:
  - {id: van, start: D, shift: 08:00-18:00, depart: at_shift_start}
items:
  - {id: a, delivery: A}

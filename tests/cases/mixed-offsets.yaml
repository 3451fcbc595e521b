# A plan for Saturday and Monday spans the change to summer time. Each time states its offset.
# expect: cost=120 tours=2
travel:
  minutes:
    d: {a: 20, b: 40}
    a: {d: 20, b: 20}
    b: {d: 40, a: 20}
vehicles:
  - {id: sat, start: d, shift: 2031-03-29T08:00+01:00/2031-03-29T16:00+01:00}
  - {id: mon, start: d, shift: 2031-03-31T08:00+02:00/2031-03-31T16:00+02:00}
items:
  - {id: A1, delivery: a, delivery_window: 2031-03-29T09:00+01:00/2031-03-29T11:00+01:00}
  - {id: A2, delivery: b, delivery_window: 2031-03-31T09:00+02:00/2031-03-31T11:00+02:00}

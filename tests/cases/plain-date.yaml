# 9/24/2031 can be read in one way only.
# expect: cost=40 tours=1
date: 2031-09-24
travel:
  minutes:
    D: {A: 10, B: 20}
    A: {D: 10, B: 10}
    B: {D: 20, A: 10}
vehicles:
  - {id: van, start: D, shift: 08:00-18:00}
items: plain-date.csv

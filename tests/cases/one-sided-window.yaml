# A sheet leaves one end of a window empty: 'by 08:10' and 'from 09:00'.
# expect: cost=80 tours=1
travel:
  minutes:
    D: {A: 10, B: 20}
    A: {D: 10, B: 10}
    B: {D: 20, A: 10}
vehicles:
  - {id: van, start: D, shift: 08:00-18:00}
items: one-sided-window.csv

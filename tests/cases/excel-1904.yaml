# 25:30 is a time in a workbook that counts from 1904, too.
# expect: cost=5.782 tours=1
travel: {speed_kmh: 30}
vehicles:
  - {id: v, start: {lat: 50, lon: 8}, shift: 22:00-06:00}
items: excel-1904.xlsx

format_version: 2
date: 1 February 2030
extra_columns: [Klient]
groups: {pair: same_vehicle}
locations: [{id: D, lat: 51.76, lon: 19.46}, {id: A, lat: 51.80, lon: 19.40}]
travel: {speed_kmh: 40}
vehicles:
  - {id: van, ids: [V-1, V-2], start: D, shift: {end: 18:00}, capacity: {kg: 800}, max_stops: 9,
     max_driving: 6h, loading: 20min, min_paid: 4h, balance: {hours: 2, stops: 0.1},
     break: {duration: 30min, window: 11:30-13:30, empty: true, during: [service]}}
  - {id: truck, start: D, shift: 06:00-44:00, capacity: {kg: 9000},
     break: [{duration: 45min, after_driving: 4.5h, after_work: 6h},
             {duration: 11h, after_driving: 9h, paid: false}]}
items:
  files: [version-2.csv]
  columns: {id: Numer, delivery: Dokąd, size.kg: Waga, priority: Pilne, delivery_window: Okno}
  defaults: {stock_at: [D], group: pair, late_per_minute: 0.5, cost_by_vehicle: {truck: 15},
             max_ride: {factor: 1.5, plus: 15min}}
  dates: day-month-year
  encoding: cp1250

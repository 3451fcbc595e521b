# Seconds and metres under any key: 25 minutes and 24 km.
# expect: cost=49 tours=1
locations:
  - {id: D, lat: 0, lon: 10}
  - {id: A, lat: 0.1, lon: 10}
travel:
  minutes: osrm-table.json
  km: osrm-table.json
vehicles:
  - {id: van, start: D, shift: 08:00-18:00, cost_per_km: 1}
items:
  - {id: a, delivery: A}

# The table says that OSRM moved every point by 4,100 km.
# warn: OSRM moved 4,100.0
travel:
  seconds: osrm-table-off-map.json
locations:
  - {id: D, lat: 48.0, lon: 11.0}
  - {id: A, lat: 48.05, lon: 11.0}
  - {id: B, lat: 48.1, lon: 11.0}
vehicles:
  - {id: van, start: D, shift: 08:00-18:00}
items:
  - {id: a, delivery: A}
  - {id: b, delivery: B}

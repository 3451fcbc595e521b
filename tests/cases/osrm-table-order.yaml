# The table's own coordinates contradict the order of the locations.
# refuse: 11.1 km order
travel:
  seconds: osrm-table-order.json
locations:
  - {id: D, lat: 48.0, lon: 11.0}
  - {id: A, lat: 48.05, lon: 11.0}
  - {id: B, lat: 48.1, lon: 11.0}
vehicles:
  - {id: van, start: D, shift: 08:00-18:00}
items:
  - {id: a, delivery: A}

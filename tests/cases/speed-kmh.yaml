# Twice 11.1195 km, times the default detour, at a km a minute.
# expect: cost=28.9107 tours=1
locations:
  - {id: D, lat: 0, lon: 10}
  - {id: A, lat: 0.1, lon: 10}
travel:
  speed_kmh: 60
vehicles:
  - {id: van, start: D, shift: 08:00-18:00}
items:
  - {id: a, delivery: A}

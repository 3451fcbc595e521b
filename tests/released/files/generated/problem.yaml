# The benchmark of Blauth et al. (2024), section 5.2, as drawn by `tdvrp generate`.
# Addresses © OpenStreetMap contributors, under the ODbL.
format_version: 1
name: "town-3-depot-0"
travel:
  map: "../town.osm"
  traffic: typical
vehicles:
  - {id: "van", kind: "van", count: unlimited, start: depot, shift: 15:00-24:00, fixed_cost: 200, cost_per_hour: 20}
locations:
  - {id: depot, lat: 48.0100000, lon: 10.0050000}
  - {id: customer1, lat: 48.0050000, lon: 10.0000000}
  - {id: customer2, lat: 48.0050000, lon: 10.0100000}
  - {id: customer3, lat: 48.0150000, lon: 10.0000000}
items:
  - {id: item1, delivery: customer1, delivery_window: 18:30-19:30, delivery_service: 3min}
  - {id: item2, delivery: customer2, delivery_window: 20:00-21:00, delivery_service: 3min}
  - {id: item3, delivery: customer3, delivery_window: 18:30-19:30, delivery_service: 3min}

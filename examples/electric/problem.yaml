# A drinks distributor with electric vans, whose range does not last the day. They charge at the
# depot, also while they reload, and at two public stations, if they can during the lunch break.
# The depot has one dock, and the festival's order is more than a van holds.
#   tdvrp solve examples/electric/problem.yaml
# yaml-language-server: $schema=../../docs/problem.schema.json
name: An electric distributor's day

locations:
  - {id: depot, lat: 48.7900, lon: 9.2200, docks: 1}
  - {id: retail park, lat: 48.8050, lon: 9.4300}
  - {id: motorway services, lat: 48.7500, lon: 8.9800}

travel:
  speed_kmh: 48
  profile: {00:00: 1, 07:00: 1.35, 09:00: 1.05, 15:30: 1.3, 18:30: 1}

vehicles:
  - id: van
    ids: [E-1, E-2, E-3, E-4]
    start: depot
    shift: 06:00-17:00
    loading: 20min
    reload: {duration: 20min}
    capacity: {crates: 70}
    fixed_cost: 90
    cost_per_hour: 30
    cost_per_km: 0.15
    break: {duration: 30min, window: 11:00-13:30}
    battery:
      km: 100
      reserve_km: 15
      km_per_hour: 110
      charge_at: [depot, retail park, motorway services]

items:
  files: orders.csv
  defaults:
    delivery_service: {base: 5min, per: {crates: 20s}}

# A dispatcher's day, as it is known in the morning. docs/dispatching.md goes through it.
name: A dispatcher's morning
travel:
  speed_kmh: 25
  profile: {00:00: 1, 07:30: 1.5, 09:30: 1.1, 16:00: 1.5, 18:30: 1}
extra_columns: [Customer]
locations:
  - {id: depot, lat: 47.6065, lon: 3.2346}
vehicles:
  - id: van
    ids: [VAN-1, VAN-2, VAN-3, VAN-4]
    start: depot
    shift: 07:30-17:00
    capacity: {kg: 750}
    fixed_cost: 60
    cost_per_hour: 30
    reload: {duration: 15min}
    break: {duration: 30min, window: 11:30-13:30, after: 5h}
items:
  files: [export.csv]
  columns: {id: Order no, lat: Latitude, lon: Longitude, delivery_window: Slot, size.kg: Weight (kg)}
  defaults: {delivery_service: 20min}

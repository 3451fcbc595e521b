# The same day at eleven, with three more orders and the drivers' news:
#   tdvrp solve examples/dispatch/morning.yaml out=outputs/morning
#   tdvrp solve examples/dispatch/eleven.yaml initial=outputs/morning out=outputs/eleven
name: A dispatcher's day at eleven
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
  files: [export.csv, late-orders.csv]
  columns: {id: Order no, lat: Latitude, lon: Longitude, delivery_window: Slot, size.kg: Weight (kg)}
  defaults: {delivery_service: 20min}
status:
  now: 11:00
  vehicles:
    VAN-1: {delay: 20min}
    VAN-2: {at: {lat: 47.63, lon: 3.29}, broken: true}
  failed: [A101]
  change_cost: 5

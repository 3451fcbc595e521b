# A florist's deliveries, with addresses, phone numbers and notes for the drivers. The column
# Margin stays with the planner. The streets and customers are invented, and the phone numbers come
# from a range that Ofcom keeps for fiction.
#   tdvrp solve examples/florist/problem.yaml out=outputs/florist
name: A florist's Friday
date: 2030-05-17
timezone: Europe/London
travel:
  speed_kmh: 22
  profile: {00:00: 1, 07:30: 1.4, 09:30: 1.1, 16:00: 1.4, 18:30: 1}
extra_columns: [Customer, Delivery address, Phone, Note, Margin]
locations:
  - {id: shop, lat: 53.9590, lon: -1.0815}
vehicles:
  - id: van
    ids: [Van 1, Van 2]
    start: shop
    shift: 08:00-15:00
    loading: 15min
    capacity: {boxes: 20}
    fixed_cost: 25
    cost_per_hour: 22
items:
  files: [orders.csv]
  columns: {id: Order, lat: Latitude, lon: Longitude, delivery_window: Slot, size.boxes: Boxes}
  defaults: {delivery_service: 8min}

name: Wholesale orders with a mixed fleet
locations:
  - {id: warehouse, lat: 47.6095, lon: 3.2547}
vehicles: day.xlsx#Vehicles
items: day.xlsx#Items
extra_columns: [Customer]
travel:
  speed_kmh: 27
  profile: {00:00: 1, 07:30: 1.7, 09:15: 1.1, 15:30: 1.6, 18:30: 1}
parking: {duration: 3min, within_meters: 150}
incompatible: [[food, cleaning]]

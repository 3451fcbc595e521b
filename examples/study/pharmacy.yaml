# The 40 deliveries of an invented pharmacy, through a morning rush hour. See docs/tutorial.md.
name: The pharmacy's morning
locations:
  - {id: depot, lat: 47.61, lon: 3.25}
travel:
  speed_kmh: 30
  profile: {00:00: 1, 07:00: 1.3, 07:30: 1.7, 09:00: 1.3, 09:30: 1}
vehicles:
  - id: van
    count: 6
    start: depot
    shift: 06:00-15:00
    capacity: {kg: 500}
    fixed_cost: 40
    cost_per_hour: 36
items: pharmacy.csv

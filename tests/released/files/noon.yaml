name: Planning again at noon
locations: places.csv
travel:
  speed_kmh: 25
  profile: {00:00: 1, 07:30: 1.6, 09:30: 1.1, 13:00: 1.8, 18:30: 1}
vehicles:
  - {id: van, count: 2, start: depot, shift: 08:00-17:00, fixed_cost: 40, cost_per_hour: 30}
items:
  - {id: oven, delivery: bakery, delivery_window: 08:30-09:30, delivery_service: 45min}
  - {id: desks, delivery: school, delivery_window: 09:00-11:00, delivery_service: 60min}
  - {id: shelves, delivery: library, delivery_window: 11:00-12:00, delivery_service: 40min}
  - {id: beds, delivery: hotel, delivery_window: 09:00-10:00, delivery_service: 90min}
  - {id: lockers, delivery: gym, delivery_window: 11:00-13:00, delivery_service: 50min}
  - {id: chairs, delivery: theatre, delivery_window: 13:00-15:00, delivery_service: 30min}
  - {id: counter, delivery: florist, delivery_window: 13:30-15:30, delivery_service: 40min}
  - {id: old-oven, pickup: bakery, pickup_window: 13:00-16:00, pickup_service: 20min}
  - {id: piano, pickup: school, pickup_window: 12:30-14:00, pickup_service: 30min, delivery: theatre, delivery_service: 30min}

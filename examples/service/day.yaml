# A small day for the service. day.sh takes it through quotes, a booking and a breakdown.
name: Deliveries
travel:
  speed_kmh: 25
  profile: {00:00: 1, 07:30: 1.5, 09:30: 1.1, 16:00: 1.5, 18:30: 1}
locations:
  - {id: depot, lat: 47.6065, lon: 3.2346}
vehicles:
  - id: van
    ids: [north, south]
    start: depot
    shift: 08:00-17:00
    capacity: {kg: 500}
    cost_per_hour: 30
    reload: {duration: 15min}
items:
  - {id: A1, lat: 47.639, lon: 3.275, size: {kg: 80}, delivery_window: 08:30-09:00, delivery_service: 20min}
  - {id: A2, lat: 47.651, lon: 3.249, size: {kg: 60}, delivery_window: 09:30-10:30, delivery_service: 20min}
  - {id: A3, lat: 47.644, lon: 3.221, size: {kg: 90}, delivery_window: 12:00-15:00, delivery_service: 20min}
  - {id: B1, lat: 47.571, lon: 3.212, size: {kg: 70}, delivery_window: 08:30-09:00, delivery_service: 20min}
  - {id: B2, lat: 47.562, lon: 3.243, size: {kg: 50}, delivery_window: 09:30-10:30, delivery_service: 20min}
  - {id: B3, lat: 47.578, lon: 3.268, size: {kg: 40}, delivery_window: 12:00-15:00, delivery_service: 20min}

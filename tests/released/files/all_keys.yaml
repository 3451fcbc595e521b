format_version: 1
name: Most keys at once
date: 2030-05-17
extra_columns: [lot]
tours_first: false
incompatible: [[food, fuel]]
parking: {duration: 2min, within_meters: 50}
locations:
  - {id: D, lat: 47.60, lon: 3.20}
  - {id: A, lat: 47.64, lon: 3.25, parking: 5min, parking_spot: yard, extra: {gate: 2}}
  - {id: B, lat: 47.62, lon: 3.30, x: 1, y: 2}
travel: {
  minutes_at: {20:00: &slow {D: {A: 20, B: 25}, A: {D: 20, B: 9}, B: {D: 25}}, 25:00: *slow},
  km_at: {00:00: &km {D: {A: 7, B: 9}, A: {D: 7, B: 5}, B: {D: 9}}, 23:00: *km},
  tolls: {D: {B: 2}}}
vehicles:
  - {id: van, count: 1, start: D, end: anywhere, shift: 22:00-06:00, kind: van, depart: best,
     max_duration: 7h, max_km: 90, capacity: {kg: 800}, skills: [cold], fixed_cost: 50,
     cost_per_hour: 30, cost_per_km: 0.5, overtime: {after: 6h, cost_per_hour: 45},
     extra_per_hour: {23:00-05:00: 5}, reload: {at: D, duration: 15min, limit: 1},
     break: [{duration: 30min, window: 01:00-02:00, after: 4h}], sorting: [lifo],
     service_factor: 1.5, parking_factor: 2, first_stops: [pickup b]}
  - {id: bike, count: unlimited, start: {id: D, lat: 47.60, lon: 3.20}, capacity: {kg: 40},
     shift: {start: 2030-05-18T05:00, end: 2030-05-18T09:00},
     travel: {speed_kmh: 16, detour: 1.2, profile: {00:00: 1, 07:00: 1.1}}}
items:
  - {id: a, delivery: A, lat: 47.64, lon: 3.25, delivery_window: [23:00-00:30, 29:00-30:00],
     delivery_service: 3, delivery_service_by_vehicle: {bike: 90s}, size: {kg: 20}, penalty: 90,
     category: food, release: 22:30, max_late: 10min, deadline_costs: {-5min: 1, 0: 9}, lot: 7}
  - {id: b, pickup: A, delivery: B, pickup_window: 10:00 pm-11:00 pm, pickup_service: 0:05,
     needs: [cold], vehicles: [van], category: fuel}

# A truck's two days under the EU's basic rule on driving times: 45 minutes of break after 4.5 hours
# at the wheel, and a night's rest after 9. Either may fall in the middle of a leg. The customers'
# opening hours hold on both days.
#   tdvrp solve examples/truck.yaml
# yaml-language-server: $schema=../docs/problem.schema.json
name: A truck's two days
date: 2030-05-16

locations:
  - {id: works, lat: 47.61, lon: 3.23}
  - {id: sawmill, lat: 47.32, lon: 4.95}
  - {id: builder, lat: 46.31, lon: 4.79}
  - {id: joinery, lat: 45.52, lon: 4.31}
  - {id: timber yard, lat: 45.83, lon: 3.14}
  - {id: roofer, lat: 46.35, lon: 2.55}
  - {id: wholesaler, lat: 47.05, lon: 2.38}

travel:
  speed_kmh: 66
  profile: {00:00: 1, 07:00: 1.3, 09:00: 1.05, 16:00: 1.25, 19:00: 1}

vehicles:
  - id: truck
    start: works
    shift: 2030-05-16T05:00/2030-05-17T20:00
    loading: 45min
    capacity: {pallets: 33}
    cost_per_hour: 32
    cost_per_km: 0.55
    break:
      - {duration: 45min, after_driving: 4.5h}
      - {duration: 11h, after_driving: 9h, paid: false}

items:
  - {id: a, delivery: sawmill, size: {pallets: 4}, delivery_service: 30min, delivery_window: 07:00-12:00}
  - {id: b, delivery: builder, size: {pallets: 8}, delivery_service: 45min, delivery_window: 07:00-17:00}
  - {id: c, delivery: joinery, size: {pallets: 5}, delivery_service: 30min, delivery_window: 08:00-18:00}
  - {id: d, delivery: timber yard, size: {pallets: 7}, delivery_service: 40min, delivery_window: 07:00-16:00}
  - {id: e, delivery: roofer, size: {pallets: 3}, delivery_service: 20min, delivery_window: 07:00-17:00}
  - {id: f, delivery: wholesaler, size: {pallets: 6}, delivery_service: 35min, delivery_window: 06:00-15:00}
  - {id: beams, pickup: sawmill, delivery: roofer, size: {pallets: 4}, pickup_service: 25min,
     delivery_service: 20min, pickup_window: 07:00-12:00, delivery_window: 07:00-17:00}

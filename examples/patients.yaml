# A day of patient transport: to the clinic or to dialysis in the morning, and home again later.
# Nobody rides much longer than the direct drive, nobody is aboard during lunch, and nobody is
# brought home without having been fetched. If the fleet is short, dialysis comes first.
#   tdvrp solve examples/patients.yaml
# yaml-language-server: $schema=../docs/problem.schema.json
name: Patient transport

locations:
  - {id: garage, lat: 47.6065, lon: 3.2346}
  - {id: clinic, lat: 47.6212, lon: 3.2803}
  - {id: dialysis, lat: 47.6338, lon: 3.2571}
  - {id: Elm Road, lat: 47.5871, lon: 3.2160}
  - {id: Mill Lane, lat: 47.6604, lon: 3.3122}
  - {id: Hill Farm, lat: 47.6781, lon: 3.2207}
  - {id: Care Home, lat: 47.5932, lon: 3.3051}
  - {id: Canal Street, lat: 47.6150, lon: 3.1893}

travel:
  speed_kmh: 32
  profile: {00:00: 1, 07:15: 1.6, 09:00: 1.1, 15:30: 1.5, 18:00: 1}

vehicles:
  - id: bus
    ids: [bus-1, bus-2]
    start: garage
    shift: 06:30-16:30
    capacity: {seats: 5, wheelchairs: 2}
    fixed_cost: 60
    cost_per_hour: 30
    min_paid: 4h
    break: &lunch {duration: 30min, window: 11:00-13:00, empty: true, paid: false}
  - id: car
    start: garage
    shift: 07:00-15:30
    capacity: {seats: 3, wheelchairs: 0}
    fixed_cost: 30
    cost_per_hour: 24
    break: *lunch

groups:
  P1: all_or_none
  P2: all_or_none
  P3: all_or_none
  P4: all_or_none
  P5: all_or_none
  P6: all_or_none

# A ride marked with & is a pattern, which others take over with <<.
items:
  - &walking
    id: P1-out
    group: P1
    pickup: Elm Road
    delivery: clinic
    delivery_window: 08:00-08:20
    size: {seats: 1}
    pickup_service: 3min
    delivery_service: 3min
    max_ride: {factor: 1.5, plus: 15min}
  - &wheelchair
    id: P2-out
    group: P2
    priority: 1
    pickup: Care Home
    delivery: dialysis
    delivery_window: 07:30-07:50
    size: {wheelchairs: 1}
    pickup_service: 8min
    delivery_service: 6min
    max_ride: 40min
  - {<<: *walking, id: P3-out, group: P3, pickup: Canal Street, delivery_window: 08:10-08:30}
  - {<<: *walking, id: P4-out, group: P4, pickup: Mill Lane, delivery_window: 09:40-10:00}
  - {<<: *walking, id: P5-out, group: P5, pickup: Hill Farm, delivery_window: 09:40-10:00}
  - {<<: *wheelchair, id: P6-out, group: P6, pickup: Care Home}

  - &walking-home
    id: P1-home
    group: P1
    pickup: clinic
    pickup_window: 10:30-11:00
    delivery: Elm Road
    size: {seats: 1}
    pickup_service: 3min
    delivery_service: 3min
    max_ride: {factor: 1.5, plus: 15min}
  - &wheelchair-home
    id: P2-home
    group: P2
    priority: 1
    pickup: dialysis
    pickup_window: 12:15-12:45
    delivery: Care Home
    size: {wheelchairs: 1}
    pickup_service: 6min
    delivery_service: 8min
    max_ride: 40min
  - {<<: *walking-home, id: P3-home, group: P3, pickup_window: 10:45-11:15, delivery: Canal Street}
  - {<<: *walking-home, id: P4-home, group: P4, pickup_window: 13:15-13:45, delivery: Mill Lane}
  - {<<: *walking-home, id: P5-home, group: P5, pickup_window: 13:30-14:00, delivery: Hill Farm}
  - {<<: *wheelchair-home, id: P6-home, group: P6}

# Two couriers carry samples and papers across town, with a matrix for quiet and for busy times.
#   tdvrp solve examples/courier/problem.yaml
name: A courier's morning
locations: places.csv
travel:
  minutes_at: {07:00: quiet.csv, 08:15: rush.csv, 10:00: quiet.csv}

vehicles:
  - &courier
    id: early
    start: office
    end: anywhere
    shift: 07:30-12:00
    capacity: 6
    fixed_cost: 15
    cost_per_hour: 24
    skills: [cool box]
  - <<: *courier
    id: late
    shift: 08:30-14:00
    skills: []
    overtime: {after: 3h, cost_per_hour: 36}

items: jobs.csv

defaults:
- base
- _self_
instance: all_keys.yaml
out: runs/all_keys
time_limit: null
iterations: 300
workers: 1
seed: 0
effort:
  name: default
  iterations_per_item: 1500
  least_iterations: 5000
operators:
  mix:
    strings:
      weight: 100
    vehicles:
      weight: 30
    shuffle:
      weight: 10
    tails:
      weight: 10
    swap_star:
      weight: 4
    segment_swap:
      weight: 4
    chain:
      weight: 1
    matching:
      weight: 0.5
    mean_cycle:
      weight: 0.5
  adaptation: 2.0
  acceptance:
    criterion: annealing
    hot: 6.0
    cold: 0.06
  stopping:
    patience: 0
  construction:
    starts: 3
    improve: []
  insertion:
    blink: 0.01
    detour_weight: 0.3
    reach: 32
    thorough: 0.05
    locality: 0.97
  cycles:
    most: 6
    iterations_per_item: 2000
  dissolving:
    share: 0.6
    patience: 0.4
    penalty: 10.0
    pressure: 0.03
    urgency: 0.3
    hot: 4.0
    cold: 1.0
    reheat: 3.0
parallel:
  scheme: auto
  recombinations: 4
  part_tours: 4
  team_tours: 16
  by_time: true
  diversity: 0.2
assume:
  times: real
  margin: 0.0
  caution: 0.0
shrink: 0.0
address: null
resume: null
initial: null
lock_until: null
keep_vehicles: null

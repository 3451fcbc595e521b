# BonnTour (Blauth et al., section 4) and nothing later. docs/experiments.md lists what still differs.
mix:
  sequences: {weight: 100, whole_tours: true, only_segments: true}
  segment_swap: {weight: 10}
  matching: {weight: 3, all_tours: true, attempts: 8}
  mean_cycle: {weight: 3, all_tours: true}
  chain: {weight: 3}
adaptation: 1
construction:
  starts: 1  # for each worker
  improve: [segment_swap, matching, mean_cycle, chain]
insertion:
  friends: shipping
  pricing: tree
  blink: 0
  locality: 0
excursions:
  iterations: 0
cycles:
  most: 0

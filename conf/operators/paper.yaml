# The random walk of Blauth et al., section 4.3, with their operators between tours.
mix:
  sequences: {weight: 100}
  segment_swap: {weight: 10}
  matching: {weight: 3}
  mean_cycle: {weight: 3}
  chain: {weight: 3}
excursions:
  iterations: 0
construction:
  improve: [segment_swap]

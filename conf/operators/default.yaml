# String removal does most of the work. An operator that cannot help on a problem is skipped.
mix:
  strings: {weight: 100}
  vehicles: {weight: 30}
  shuffle: {weight: 10}
  loops: {weight: 10}
  crowds: {weight: 3}
  tails: {weight: 10}
  swap_star: {weight: 4}
  segment_swap: {weight: 4}
  chain: {weight: 1}
  matching: {weight: 0.5}
  mean_cycle: {weight: 0.5}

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
  # Beside string removal, these three of the paper's add nothing that runs can tell from chance.
  chain: {weight: 0}
  matching: {weight: 0}
  mean_cycle: {weight: 0}

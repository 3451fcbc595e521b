defaults: [default, _self_]
mix:
  tails: {weight: 5}
  swap_star: {weight: 2}
  segment_swap: {weight: 1}

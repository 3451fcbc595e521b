# Table 5.
defaults:
  - config
  - _self_

hydra:
  sweeper:
    params:
      effort: high
      assume: real,real_soft,real_aggressive,average,average_hard,average_soft,average_aggressive

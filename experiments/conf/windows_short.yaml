# Table 5.
defaults:
  - config
  - _self_

hydra:
  sweeper:
    params:
      iterations: 10000
      assume: real,real_soft,real_aggressive,average,average_hard,average_soft,average_aggressive

# Table 4.
defaults:
  - config
  - _self_

hydra:
  sweeper:
    params:
      iterations: 60000
      assume: real,worst,mixed,average

# Table 4.
defaults:
  - config
  - _self_

hydra:
  sweeper:
    params:
      effort: high
      assume: real,worst,mixed,average

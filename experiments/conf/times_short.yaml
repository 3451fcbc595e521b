# Table 4.
defaults:
  - config
  - _self_

hydra:
  sweeper:
    params:
      effort: default
      assume: real,worst,mixed,average

# Tables 1 to 3.
defaults:
  - config
  - _self_

hydra:
  sweeper:
    params:
      effort: default,high

# Tables 1 to 3, with each effort a step lower.
defaults:
  - config
  - _self_

hydra:
  sweeper:
    params:
      effort: quick,default

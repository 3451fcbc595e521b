# The default operators beside their neighbours. Time, not work, is what is held equal.
defaults:
  - config
  - _self_

time_limit: 30
hydra:
  sweeper:
    params:
      operators: default,less_pressure,more_pressure,hotter,colder,less_dissolving,fewer_friends,fewer_swaps,steady_steps
      seed: range(10)

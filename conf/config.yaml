# The root of the config of `tdvrp solve`. `tdvrp solve --help` lists the keys.
defaults:
  - base
  - effort: default
  - operators: default
  - parallel: default
  - assume: default
  - _self_

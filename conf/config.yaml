# The root of the config of `tdvrp solve`. `tdvrp solve --help` lists the keys.
defaults:
  - solve_schema
  - effort: default
  - operators: default
  - parallel: default
  - override hydra/launcher: tdvrp
  - override hydra/job_logging: none
  - override hydra/hydra_logging: none
  - _self_

hydra:
  output_subdir: null
  run:
    dir: ${out}
  sweep:
    dir: ${out}
    subdir: ${job_name:}

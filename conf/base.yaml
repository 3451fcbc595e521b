# The types of the keys, and Hydra's own settings. Every root config begins with this one.
defaults:
  - solve_schema
  - override /hydra/launcher: tdvrp
  - override /hydra/job_logging: none
  - override /hydra/hydra_logging: none
  - _self_

hydra:
  output_subdir: null
  run:
    dir: ${out}
  sweep:
    dir: ${out}
    subdir: ""  # named after the job's instance, seed and config

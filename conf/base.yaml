# Every key with its default, and Hydra's own settings. Every root config begins with this one.
# `tdvrp solve --help` says what the keys mean.
defaults:
  - override /hydra/launcher: tdvrp
  - override /hydra/sweeper: tdvrp
  - override /hydra/job_logging: none
  - override /hydra/hydra_logging: none
  - _self_

instance: ""
out: null
time_limit: null
iterations: null
workers: null
seed: 0
effort: {}
operators: {}
parallel: {}
assume: {}
shrink: 0.0
address: null
resume: null
initial: null
lock_until: null
keep_vehicles: null
change_cost: null
new_day: false
rounding: null
map: null
on_time: null
setting: null
problem: null

hydra:
  output_subdir: null
  run:
    dir: ${out}
  sweep:
    dir: ${out}
    subdir: ""  # named after the job's instance, seed and config

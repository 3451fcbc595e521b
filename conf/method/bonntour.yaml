# @package _global_
# The algorithm of Blauth et al., as a baseline: `tdvrp solve FILE +method=bonntour`.
defaults:
  - override /operators: bonntour
  - override /parallel: paper

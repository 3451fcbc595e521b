# The temperatures and the size of a removal. docs/tuning.md explains every key.
#   tdvrp tune examples/tuning/space.yaml instances=examples/city.yaml
space:
  acceptance.hot: {low: 0.5, high: 20, log: true}
  acceptance.cold: {low: 0.005, high: 0.5, log: true}
  mix.strings.removed: {low: 4, high: 25, log: true}
fixed: {iterations: 20000}
trials: 40

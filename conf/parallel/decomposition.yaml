# `shared` without teams: each worker improves a part of the plan alone.
scheme: decomposition
recombinations: 0

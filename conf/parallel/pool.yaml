# `population` without breeding: the workers' plans meet only in the pool of tours.
scheme: pool
recombinations: 4

# Workers improve disjoint parts of one plan, which is split anew in each round.
scheme: decomposition
recombinations: 0
by_time: true
part_tours: 4

# A decomposition in which, under a time limit, the workers of a machine walk on large parts together.
scheme: shared
recombinations: 0
team_tours: 16

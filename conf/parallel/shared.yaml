# Workers improve parts of one plan. Under a time limit, those of a machine share large parts.
scheme: shared
recombinations: 0
team_tours: 16

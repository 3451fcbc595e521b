# The scheme follows from the size of the first plan and the number of workers.
scheme: auto
recombinations: 4  # of the pool of tours, in one run
team_tours: 16     # with fewer tours for each worker, those of a machine share their parts
diversity: 0.2     # the share of legs in which a population's members differ at first

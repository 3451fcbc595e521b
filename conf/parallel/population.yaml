# Each worker has a plan of its own. Children of the good ones replace the poor and the alike.
scheme: population
recombinations: 4
diversity: 0.2

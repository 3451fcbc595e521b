# Each worker has a plan of its own. Set partitioning recombines the tours that they meet.
scheme: pool
recombinations: 4

# Candidates from several starts, a cost and a dissolving branch, and a finish on the best.
scheme: paper

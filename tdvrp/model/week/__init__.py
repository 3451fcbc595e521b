"""Several days in one problem: a vehicle type for each day, and an item for each visit.

A `Problem` with `days` lays itself out when it is made. From then on it is an ordinary problem, but
for two rules: an item rides only on the vehicles of its days, and the visits of one item form a
group of the kind `VISITS`.
"""

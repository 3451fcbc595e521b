"""A VRPLIB instance with two customers, whose best tour has the length 120."""

SQUARE = """NAME: square
TYPE: CVRP
DIMENSION: 3
EDGE_WEIGHT_TYPE: EUC_2D
CAPACITY: 9
NODE_COORD_SECTION
1 0 0
2 0 30
3 40 30
DEMAND_SECTION
1 0
2 1
3 1
DEPOT_SECTION
1
-1
EOF
"""

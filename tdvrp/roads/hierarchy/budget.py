"""The share of its travel time by which each stage may delay a function.

Delays of nested stages add up, though seldom in full: benchmarks/maps/roads.py measures their sum.
"""

LINK_ERROR = 0.003
SHORTCUT_ERROR = 0.006
CONE_ERROR = 0.002
MATRIX_ERROR = 0.012

DISTANCE_ERROR = 0.005
"""An arc of the matrix keeps its distance until the path's differs by this share."""

"""The time-dependent contraction hierarchy, and the matrix that its cones give."""

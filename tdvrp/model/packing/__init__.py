"""From a problem to the arrays that kernels read."""

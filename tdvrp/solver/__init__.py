"""The `Solver`, which keeps kernels, maps and workers warm, and the folders that runs leave."""

"""The studies of section 5 of Blauth et al. (2024), as sweeps of `tdvrp solve`."""

"""The travel times and distances of single arcs."""

"""The Hydra launcher of `tdvrp solve -m`."""

"""The Hydra launcher and sweeper of `tdvrp solve -m`."""

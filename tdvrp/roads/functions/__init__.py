"""Arrival time functions of paths: continuous, repeating daily, with a distance for each piece."""

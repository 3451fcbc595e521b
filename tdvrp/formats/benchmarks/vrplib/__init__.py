"""VRPLIB files: TSPLIB's, CVRPLIB's, and those with PyVRP's extensions."""

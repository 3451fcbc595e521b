"""Reading a `stops.csv`. Start at `routes.py`."""

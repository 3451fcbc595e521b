"""Travel between locations, and the algebra of its arrival time functions."""

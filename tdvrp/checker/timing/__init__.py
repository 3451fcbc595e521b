"""The times of a route's stops, from a given start or from the best one."""

"""VROOM's JSON: a request read as a problem, and a plan written as its answer."""

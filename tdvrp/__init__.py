"""Vehicle tours under time-dependent travel times."""

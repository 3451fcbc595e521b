"""The roads that one kind of vehicle may drive, and how long each takes at each time of day."""

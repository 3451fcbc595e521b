"""Learning speeds from GPS traces: read them, cut them into trips, match those, and fit."""

"""The rest of the day, as an ordinary problem."""

"""Compiled code: arrival time functions, tour state, scheduling and the pricing of changes."""

"""Putting a better plan together from the tours that searches have met."""

"""Builds the model's locations, vehicles and items, and links them by their names."""

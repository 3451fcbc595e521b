"""Locations, vehicles and items from the rows of CSV and Excel tables."""

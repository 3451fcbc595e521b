"""Locations, vehicles and items from the rows of CSV and Excel tables."""

from tdvrp.formats.problem_file.sheets.entries import read_entries

__all__ = ["read_entries"]

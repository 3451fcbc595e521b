"""Distances and tolls."""

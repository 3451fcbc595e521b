"""Keeping what is prepared of a map: on disk between runs, and open between calls."""

"""Bring the state of a tour up to date after an edit: its times, its loads and its estimate."""

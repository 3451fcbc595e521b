"""Dividing a plan into parts, and the workers into a team for each part."""

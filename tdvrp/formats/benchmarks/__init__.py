"""Readers of public benchmark instances, one format in each file."""

"""Choosing the part of a large map that some addresses need, so that only it is prepared."""

"""Operators from a user's own file. They only propose; the walk changes once that is checked."""

"""A set of tours, and the ways to change it and to take a change back."""

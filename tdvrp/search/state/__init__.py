"""A walk's memory and scales, and the way of tours into it and out of it."""

"""Ways to change a plan, one operator a file."""

"""What runs in the child processes. Each task takes a `Context`, and then its own arguments."""

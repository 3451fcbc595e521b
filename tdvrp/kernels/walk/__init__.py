"""The state of one search, and the frame of its steps."""

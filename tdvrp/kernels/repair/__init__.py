"""Putting a queue of removed items back into the plan."""

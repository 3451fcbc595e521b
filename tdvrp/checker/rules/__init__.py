"""The rules that a route or a plan can break."""

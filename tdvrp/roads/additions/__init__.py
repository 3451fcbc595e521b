"""Adding a few locations to a problem on a map, by computing only their own arcs."""

from tdvrp.roads.additions.locations import add_locations

__all__ = ["add_locations"]

"""Finding street addresses on the map, as people type them, with no outside service."""

"""Finding the best place for one item."""

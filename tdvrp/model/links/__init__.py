"""Links between the services of items, and items that need several vehicles at once."""

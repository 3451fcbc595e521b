"""Why an item is left out."""

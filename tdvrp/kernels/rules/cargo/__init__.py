"""Rules on what is aboard."""

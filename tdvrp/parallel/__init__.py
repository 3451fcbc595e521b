"""Several searches on Ray."""

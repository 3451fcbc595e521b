"""The rules and costs of a tour, one in each file."""

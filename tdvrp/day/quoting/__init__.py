"""Quotes for a new order in each of several windows, and booking one of them."""

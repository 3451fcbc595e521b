"""Exact prices for insertions, removals and swaps, through the tour trees of section 3.1.

`operators.insertion.pricing=tree` chooses them. `legs` makes the ATF of one leg, `forest` keeps a
tree of them for each tour, and `pricing` answers the search's questions from those.
"""

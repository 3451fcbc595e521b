"""From an OpenStreetMap file and speeds to arrival time functions between addresses.

Section 4.1 of Blauth et al. (2024). Times are seconds and lengths are metres.
"""

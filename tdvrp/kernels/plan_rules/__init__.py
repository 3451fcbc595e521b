"""Rules that no single tour can keep: priorities, and the four kinds of group."""

"""Telling findings from passing progress."""


class Note(str):
    """A progress text that users should still see afterwards, such as how many rows matched."""

"""The stages of a search, from construction to the last cooling."""

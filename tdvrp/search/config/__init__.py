"""The typed settings of a search, and the presets that they are read from."""

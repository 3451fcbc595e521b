"""The roads that a finished plan drives: its paths, its parking places, and what lies around."""

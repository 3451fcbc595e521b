"""One run: the steps from a problem to the search, and back to its plan. Start at `chain.py`."""

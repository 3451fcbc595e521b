"""The times of tours that wait for each other. Start reading at `timing.py`."""

"""Planning again during the day, and quoting for new orders. Start reading at `day.py`."""

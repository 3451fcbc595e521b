"""The visits of one item on several days. Called by address, so only weeks compile these."""

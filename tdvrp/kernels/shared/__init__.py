"""A walk that several processes take together, through shared memory."""

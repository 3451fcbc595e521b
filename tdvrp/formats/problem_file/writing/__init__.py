"""From a `Problem` back to a problem file, with its matrices beside it."""

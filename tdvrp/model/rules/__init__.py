"""The rules of a problem, one in each file: what they mean, and which values go together."""

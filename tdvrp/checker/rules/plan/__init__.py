"""The rules that reach over several tours."""

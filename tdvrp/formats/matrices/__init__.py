"""Other solvers' files of arrival time functions."""

"""From an OpenStreetMap file and speeds to a matrix of arrival time functions."""

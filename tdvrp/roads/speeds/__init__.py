"""The time that each segment takes through the day: by a traffic model, or from speed files."""

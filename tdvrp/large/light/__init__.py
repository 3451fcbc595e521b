"""Large problems whose only rule is one capacity: a light walk anneals them from their points."""

"""Ways for workers to cooperate, as rounds of jobs. Nothing here knows Ray."""

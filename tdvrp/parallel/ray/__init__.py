"""The actors and tasks that run on Ray. `parallel.runtime` starts Ray itself."""

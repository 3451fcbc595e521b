# Without a limit, each worker does iterations_per_item x items + least_iterations iterations.
name: high
iterations_per_item: 15000
least_iterations: 50000
ticks_per_iteration: 8000  # an iteration that takes more work counts as several

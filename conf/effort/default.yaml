# Without a limit, each worker does iterations_per_item x items + least_iterations iterations.
name: default
iterations_per_item: 1500
least_iterations: 5000
ticks_per_iteration: 8000  # an iteration that takes more work counts as several

# Without a limit, each worker does iterations_per_item x items + least_iterations iterations.
name: quick
iterations_per_item: 100
least_iterations: 2000
ticks_per_iteration: 8000  # an iteration that takes more work counts as several

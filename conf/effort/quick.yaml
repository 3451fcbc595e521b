# Without a limit, each worker does iterations_per_item x items + least_iterations iterations.
name: quick
iterations_per_item: 100
least_iterations: 2000

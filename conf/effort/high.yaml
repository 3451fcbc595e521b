# Without a limit, each worker does iterations_per_item x items + least_iterations iterations.
name: high
iterations_per_item: 15000
least_iterations: 50000

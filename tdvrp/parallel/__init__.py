"""Several workers that search for one plan together.

A run is a series of rounds. In each, a scheme (`schemes`) gives every worker one job (`worker`),
often a part of the plan (`tdvrp.decomposition`), and merges the outcomes. Only `ray` knows that
workers are processes. Start reading at `schemes/cooperation.py`.
"""

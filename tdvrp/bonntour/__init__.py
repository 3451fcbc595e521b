"""What only the method of Blauth et al. uses: its walk, operators, friends and scheme.

No other module imports this folder. The config names its parts, and each is imported and compiled
only when it is named: `operators=paper`, `parallel=paper`, or `+method=bonntour` for all of them.
"""

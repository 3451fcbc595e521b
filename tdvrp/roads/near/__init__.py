"""Travel between many addresses without their matrix: near arcs exactly, and bounds on others."""

"""How sure a plan is: each stop's chance of being late, and plans that keep that chance low."""

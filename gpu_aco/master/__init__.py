"""The restricted master problem of column generation: a pool of routes, its duals, and plans rounded from it."""

"""The restricted master problem: its pool of routes, its duals, and diving."""

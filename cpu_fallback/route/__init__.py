"""Route evaluation: whether a route is feasible, and what it costs."""

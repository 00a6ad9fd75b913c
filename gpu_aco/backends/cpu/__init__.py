"""The CPU backend, and the machinery that compiles the numba twins and runs them on threads."""

"""Ruin and recreate under simulated annealing, on subproblems of a solution."""

"""Ants that rebuild: ruin and recreate on a patch of a plan."""

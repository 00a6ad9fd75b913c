"""Scheduling a route stop by stop, under the paper's rules or legal hours."""

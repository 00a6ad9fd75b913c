"""The colonies, each written once against the backend interface."""

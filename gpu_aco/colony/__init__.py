"""The two colonies and their parts, each written once against the backend interface."""

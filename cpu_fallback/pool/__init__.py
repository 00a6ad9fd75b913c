"""The pool of routes, its prices and its dive."""

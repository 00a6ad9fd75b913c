"""The second tier: a route driven stop by stop, under the paper's rules or legal hours."""

"""The searches that give lower bounds."""

"""Lower bounds on a plan's cost, and the proof that closes a gap."""

"""Lower bounds, and the proof that closes a gap."""

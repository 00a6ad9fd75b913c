"""Which orders can ride just inside which."""

"""Generated days."""

"""Changes to whole plans."""

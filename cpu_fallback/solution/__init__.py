"""Changes to whole solutions."""

"""Towns, roads and outlines. README.md in this folder gives their sources."""

"""From a column's cells to numbers, moments, positions and opening hours."""

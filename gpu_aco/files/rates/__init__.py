"""The carriers' rate cards: with a row for each break, or as grids."""

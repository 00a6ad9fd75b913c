"""Where stops are: a table of places, postcodes, and the names of towns."""

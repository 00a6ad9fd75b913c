"""A file for each kind of ant, and their pheromone."""

"""The ants that build routes or chain them, and their pheromone."""

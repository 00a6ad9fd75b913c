"""A module for each kind of ant, and the pheromone that they share."""

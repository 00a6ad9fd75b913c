"""The paper's ants, which build routes order by order, and their pheromone (Royo and others, 2015)."""

"""The paper's colony: each ant builds a whole plan."""

import time

from gpu_aco.colony.ants.pheromone import Pheromone
from gpu_aco.colony.ants.whole import Waves
from gpu_aco.colony.base import Colony, Setup
from gpu_aco.engine.links import HostLinks
from gpu_aco.engine.lookups import draw
from gpu_aco.engine.state import Part

_ANTS = 32  # small waves learn more per ant
_COLLECT_SECONDS = 5  # the most that is lost if the device fails


class Acs(Colony):
    def __init__(self, setup: Setup, start: HostLinks) -> None:
        super().__init__(setup, start)
        self.ants = setup.settings["colony.ants"] or (max(_ANTS, self.backend.width) if setup.deadline.timed else _ANTS)
        self.graph = graph = setup.graph(setup.most_edges)
        if graph.capped:
            setup.say(graph.capping)
        self.pheromone = Pheromone(self.day, graph.edges, setup.settings)
        self.waves = Waves(self.day, graph, self.pheromone, self.ants, setup.memory // 3)
        self._collected = -float("inf")

    def iterate(self) -> None:
        self.waves.run(draw(self.setup.seed, self.iteration), self.ants, self.setup.tick)
        # tau0 = 1 / (n x lone cost), and (47) pulls toward 1 / best cost.
        self.pheromone.update(self.waves.job.best, float(self.day.count * self.day.lone_cost))
        cost, self.iteration = self.backend.read(self.waves.job.best, 0), self.iteration + 1
        self.has_searched = True
        needs_plan = self.day.stranded or cost < (self.bound or 0)  # its cost alone does not say how it stands
        self.cost = self.cost if needs_plan else min(self.cost, cost)
        if (needs_plan and cost < self.cost) or time.monotonic() > self._collected + _COLLECT_SECONDS:
            self.collect()

    def collect(self) -> None:
        self.hold(self.waves.best_links())
        self._collected = time.monotonic()

    def parts(self) -> dict[str, Part]:
        return {"waves": self.waves}

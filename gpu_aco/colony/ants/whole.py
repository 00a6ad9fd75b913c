"""Waves of whole-plan ants, split into launches that fit in memory."""

from collections.abc import Callable

import numpy as np

from cpu_fallback.bundles import Ants
from gpu_aco.backends.base import Array, Launch
from gpu_aco.colony.ants.pheromone import Pheromone
from gpu_aco.engine.device_day import DeviceDay
from gpu_aco.engine.graph import Successors
from gpu_aco.engine.links import HostLinks
from gpu_aco.engine.state import Part

_WORK_PER_LAUNCH = 500_000  # orders and edges, times the ants that fill the device


class Waves(Part):
    def __init__(self, day: DeviceDay, successors: Successors, pheromone: Pheromone, ants: int, memory: int) -> None:
        self._day, self._successors, self._pheromone, backend = day, successors, pheromone, day.backend
        block_bits = (pheromone.options.bit_length() + 1) // 2
        blocks = (pheromone.options >> block_bits) + 1
        best = [
            backend.full(day.count, "int32", -1),
            backend.upload(np.searchsorted(pheromone.order, np.arange(day.count)).astype(np.int32)),
            backend.upload(day.lone),
            backend.upload(np.append(day.spare, np.int32(0))),
            backend.upload(np.array([day.lone_cost, -1])),
        ]
        # A launch is also kept short, since the clock and signals are only seen between launches.
        brief = backend.width * _WORK_PER_LAUNCH // (day.count + successors.edges)
        at_once = max(1, min(ants, max(brief, backend.width // 16), memory // (16 * day.count + 8 * blocks)))
        while True:
            try:
                sizes = (
                    (day.count, "int32"),
                    (day.count, "int32"),
                    (blocks, "int64"),
                    (day.count, "int64"),
                    (1, "int64"),
                )
                own = [backend.empty(at_once * size, dtype) for size, dtype in sizes]
                break
            except MemoryError:
                if at_once == 1:
                    raise
                at_once //= 2
        self.job = Ants._make([*own, *best, at_once, blocks, block_bits, 0, 0])

    def run(self, key: int, ants: int, tick: Callable[[], None]) -> None:
        """All launches read the same frozen tables, so the split does not change the result."""
        day, pheromone = self._day, self._pheromone
        pheromone.weigh(pheromone.choices)
        world = (*day.world, self._successors.graph, day.lookups, pheromone.trail, pheromone.choices)
        for offset in range(0, ants, self.job.ants):
            if offset:
                tick()
            job = self.job._replace(ants=min(self.job.ants, ants - offset), key=key, offset=offset)
            day.backend.repeat(
                1,
                Launch("build_plans", job.ants, (*world, job), self._successors.degree / 8),
                Launch("pick_best", 1, (job,)),
                Launch("tally_arcs", day.count, (day.arrays, pheromone.trail, job)),
            )

    def best_links(self) -> HostLinks:
        day = self._day
        link, paid = day.backend.download(self.job.best_link), day.backend.download(self.job.best_paid)
        links, inner = HostLinks.lone(day.count), np.flatnonzero(link >= 0)
        outer = np.searchsorted(self._successors.start, link[inner], side="right") - 1
        links.next[outer], links.truck[inner] = inner, outer
        for _ in range((day.width - 1).bit_length()):  # each doubles how far out `truck` points
            links.truck[:] = links.truck[links.truck]
        np.add.at(links.saving, links.truck, day.lone - paid)
        return links

    def arrays(self) -> dict[str, Array]:
        """With the pheromone, since both follow the graph's numbering of edges."""
        return self._pheromone.arrays() | {
            name: getattr(self.job, name) for name in ("best_link", "best_option", "best_paid", "best")
        }

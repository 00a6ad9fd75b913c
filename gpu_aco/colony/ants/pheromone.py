"""The three pheromone tables, and the options that ACO-I and ACO-II choose among."""

import numpy as np

from cpu_fallback.bundles import LEVEL_BITS, ONE, SHARE_BITS, Choices, Trail, Updating
from gpu_aco.backends.base import Array
from gpu_aco.engine.device_day import DeviceDay
from gpu_aco.engine.lookups import log_of
from gpu_aco.engine.state import Part
from gpu_aco.model.settings import Settings
from gpu_aco.model.units import whole

_DECAYS = 4096  # more ants than this on one arc count as this many


def power(settings: Settings, letter: str, choice: str) -> int:
    """A choice's own alpha or beta, else the colony's, x 2^8."""
    own = settings[f"colony.{letter}_{choice}"]
    return whole(settings[f"colony.{letter}"] if own is None else own, 256)


class Pheromone(Part):
    def __init__(self, day: DeviceDay, edges: int, settings: Settings) -> None:
        self._day, self._settings, backend = day, settings, day.backend
        host = day.host
        self.order, road, road_log = np.arange(day.count), np.zeros(day.count, int), np.zeros(day.count, np.int64)
        if host.rules.roads_before:
            self.order, road = np.nonzero(host.usable_roads[day.source])
            road_log = -log_of(host.tables.road_costs[day.source[self.order], road] + 1)
        self.options = options = len(self.order)
        self.arcs = arcs = 2 * options + edges
        weight, uses, marked = (backend.full(arcs, "int32") for _ in range(3))
        self.trail = Trail(backend.full(arcs, "int64", 1 << LEVEL_BITS), weight, uses, marked, options)
        # ACO-II likes a long trip with room to spare.
        rows = day.rows
        first_log = log_of(rows.room - rows.size + 1) + log_of(rows.haul_m + rows.inner_m + 1000)
        self.choices = Choices(
            backend.upload(np.searchsorted(self.order, np.arange(day.count + 1)).astype(np.int32)),
            backend.upload(self.order.astype(np.int32)),
            backend.upload(road.astype(np.int32)),
            self.appeal(road_log, "road"),
            self.appeal(first_log[self.order], "first"),
            backend.empty(options, "int64"),
            backend.empty(options, "int64"),
            beta_next=power(settings, "beta", "next"),
            q0=whole(settings["colony.q0"], ONE),
        )
        kept, decay = ONE - whole(settings["colony.phi"], ONE), [ONE << 32]
        while len(decay) < _DECAYS:
            decay.append(decay[-1] * kept >> SHARE_BITS)
        self._decay = backend.upload((np.array(decay) >> 32).astype(np.int32))

    def appeal(self, logs: np.ndarray, choice: str) -> Array:
        return self._day.backend.upload((logs * power(self._settings, "beta", choice) >> 8).astype(np.int32))

    def weigh(self, choices: Choices) -> None:
        """Freeze ACO-II's ranking and roulette for a wave."""
        backend = self._day.backend
        backend.launch("rank_firsts", self.options, self.trail, choices)
        backend.sort(choices.ranked)
        backend.launch("weigh_firsts", self.options, self._day.lookups, self.trail, choices)

    def update(self, best: Array, reward: float) -> None:
        """(46) for each use, then (47) on the marked arcs, toward tau / tau0 = reward / best[0]."""
        job = Updating(
            self._decay, _DECAYS, whole(self._settings["colony.rho"], ONE), best, reward * (1 << LEVEL_BITS),
            *(power(self._settings, "alpha", choice) for choice in ("road", "first", "next")),
        )  # fmt: skip
        self._day.backend.launch("update_trail", self.arcs, self._day.lookups, self.trail, job)

    def arrays(self) -> dict[str, Array]:
        return {"level": self.trail.level, "weight": self.trail.weight}

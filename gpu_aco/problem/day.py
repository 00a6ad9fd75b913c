"""The orders under one choice of settings, in whole units."""

import hashlib
import json
from collections.abc import Mapping
from functools import cached_property
from typing import Any

import numpy as np

from gpu_aco.files.pairs import Pairs
from gpu_aco.model.errors import InputError
from gpu_aco.model.limits import MAX_ROADS_BEFORE
from gpu_aco.model.rules import Rules
from gpu_aco.model.settings import Settings
from gpu_aco.model.units import whole
from gpu_aco.problem.tables import READING_KEYS, Tables


class Day:
    """The tables under one choice of settings: everything that the engine and the checker work from."""

    def __init__(self, tables: Tables, settings: Settings) -> None:
        self.tables, self.settings, self.rules = tables, settings, Rules.of(settings)
        self.orders = orders = tables.orders
        if self.rules.roads_before and not 0 < len(tables.roads) <= MAX_ROADS_BEFORE:
            raise InputError(
                f"colony.roads = 'before' needs 1 to {MAX_ROADS_BEFORE} roads, and there are "
                f"{len(tables.roads)}. Give them with --roads, or set it to 'after'."
            )
        self.order_of_stop = np.repeat(np.arange(len(orders.ids)), np.diff(orders.start))
        self.is_pickup = np.arange(orders.start[-1]) < (orders.start[:-1] + orders.pickups)[self.order_of_stop]
        self.load = np.add.reduceat(orders.load * self.is_pickup[:, None], orders.start[:-1])
        earlier = [whole(settings[f"windows.{kind}_earlier_h"], 3600) for kind in ("pickups", "deliveries")]
        self.earliest = orders.earliest - np.where(self.is_pickup, *earlier)
        fixed, per_pallet = (whole(settings[f"service.{key}_h"], 10**6) for key in ("fixed", "per_pallet"))
        usual = ((fixed * 1000 + per_pallet * orders.load[:, 0]) * 36 + 5_000_000) // 10_000_000
        self.service = np.where(orders.service < 0, usual, orders.service)
        self.matrix = tables.matrix
        if self.matrix and (self.matrix.values[:, 1] < 0).any():
            metres, speed = self.matrix.values[:, 0], self.rules.speed
            values = np.stack([metres, (metres * 7200 + speed) // (2 * speed)], axis=1)
            self.matrix = Pairs(self.matrix.file, self.matrix.names, self.matrix.keys, values)

    def changed(self, given: Mapping[str, Any]) -> "Day":
        settings = self.settings.changed(given)
        same = settings.under(*READING_KEYS) == self.settings.under(*READING_KEYS)
        return Day(self.tables if same else Tables(self.tables.sources, settings), settings)

    @cached_property
    def numbers(self) -> dict[str, int]:
        return {name: number for number, name in enumerate(self.orders.ids)}

    @cached_property
    def usable_roads(self) -> np.ndarray:
        """Per order and road, whether the order may use it."""
        costs = self.tables.road_costs
        return costs * 10**6 <= costs.min(axis=1, keepdims=True) * whole(self.settings["roads.max_ratio"], 10**6)

    @property
    def input_hash(self) -> str:
        return hashlib.sha256(json.dumps(self.tables.hashes).encode()).hexdigest()

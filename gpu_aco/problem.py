"""A validated day: its orders, tables and settings."""

import hashlib
import json
import os
from collections.abc import Callable, Mapping
from functools import cached_property
from typing import Any

import numpy as np

from gpu_aco.errors import InputError
from gpu_aco.files.orders import Orders, group_orders
from gpu_aco.files.pairs import Pairs, read_matrix, read_tariffs
from gpu_aco.files.roads import read_roads
from gpu_aco.files.source import Source
from gpu_aco.files.stop_rows import read_stop_rows
from gpu_aco.files.workbook import sheet_for
from gpu_aco.garbage import uncollected
from gpu_aco.geometry import unit_vectors
from gpu_aco.limits import MAX_ROADS_BEFORE
from gpu_aco.road_costs import road_costs
from gpu_aco.rules import Rules
from gpu_aco.settings import Settings, read_config
from gpu_aco.units import whole

READING_KEYS = ("input.", "fleet.", "vehicles.")
_READERS: dict[str, Callable[..., Any]] = {
    "tariffs": read_tariffs,
    "matrix": read_matrix,
    "roads": read_roads,
}


class Tables:
    """What the files hold. It outlives a change of any setting that does not affect reading."""

    @uncollected()
    def __init__(self, sources: dict[str, Source], settings: Settings) -> None:
        self.sources, self.notes = sources, list[str]()
        tables, faults = {}, []
        for role, read in _READERS.items():
            source, orders = sources.get(role), sources["orders"]
            if (
                not source
                and orders.is_workbook
                and (sheet := settings[f"input.{role}_sheet"] or sheet_for(orders, role))
            ):
                source = Source(orders.name, orders.data, sheet)
                self.notes.append(f"{orders.name}: the {role} come from its sheet {sheet!r}.")
            try:
                tables[role] = read(source, settings, self.notes) if source else None
            except InputError as error:
                tables[role] = None
                faults += error.faults
        self.tariffs: Pairs | None = tables["tariffs"]
        self.matrix: Pairs | None = tables["matrix"]
        self.roads: dict[str, np.ndarray] = tables["roads"] or {}
        if faults and "matrix" in sources and not self.matrix:
            raise InputError(*faults)  # which columns the orders need depends on it
        carried = Rules.of(settings).goods
        try:
            rows = read_stop_rows(
                sources["orders"], settings, self.tariffs, self.matrix, bool(self.roads), carried, self.notes
            )
            self.orders: Orders = group_orders(rows, carried, settings["input.bad_rows"] == "unplanned", self.notes)
        except InputError as error:
            faults += error.faults
        if faults:
            raise InputError(*faults)
        if self.matrix and (missing := self._missing_pairs(self.matrix)):
            self.notes.append(
                f"{self.matrix.file}: {missing:,} pairs of the orders' places are missing, and cannot be driven."
            )

    def _missing_pairs(self, matrix: Pairs) -> int:
        used = np.zeros(len(matrix.names), bool)
        used[self.orders.place] = True
        origins, goals = np.divmod(matrix.keys, len(matrix.names))
        count = int(used.sum())
        return count * (count - 1) - int((used[origins] & used[goals] & (origins != goals)).sum())

    @cached_property
    def vectors(self) -> np.ndarray:
        return unit_vectors(np.nan_to_num(self.orders.lat), np.nan_to_num(self.orders.lon))

    @cached_property
    def road_costs(self) -> np.ndarray:
        start = self.orders.start
        return road_costs(self.roads, self.vectors[:, start[:-1]], self.vectors[:, start[1:] - 1])

    @cached_property
    def hashes(self) -> dict[str, str]:
        """Of what each table says, not of how its file spells it."""
        o = self.orders
        # Coordinates to a tenth of a millimetre, since spreadsheets keep 15 digits.
        where = np.round(np.nan_to_num(np.stack([o.lat, o.lon]), nan=999) * 1e9)
        said: dict[str, list[Any]] = {
            "orders": [
                [o.ids, o.goods, o.place_names, o.zone_names, sorted(o.rejected)],
                *(o.start, o.pickups, where, o.earliest, o.latest, o.load, o.service),
            ]
        }
        for role, pairs in (("tariffs", self.tariffs), ("matrix", self.matrix)):
            said[role] = [pairs.names, pairs.keys, pairs.values] if pairs else []
        said["roads"] = [part for name, points in self.roads.items() for part in (name, np.round(points * 1e9))]
        hashes = {}
        for role, parts in said.items():
            digest = hashlib.sha256()
            for part in parts:
                digest.update(
                    part.astype("<i8").tobytes() if isinstance(part, np.ndarray) else json.dumps(part).encode()
                )
            hashes[role] = digest.hexdigest()
        return hashes


class Instance:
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

    def changed(self, given: Mapping[str, Any]) -> "Instance":
        settings = self.settings.changed(given)
        same = settings.under(*READING_KEYS) == self.settings.under(*READING_KEYS)
        return Instance(self.tables if same else Tables(self.tables.sources, settings), settings)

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


class Problem:
    """A day's orders with their tables and settings, read and validated. Made by `read_problem`."""

    def __init__(self, instance: Instance) -> None:
        self._instance = instance

    @property
    def order_ids(self) -> list[str]:
        return [*self._instance.orders.ids, *self._instance.orders.rejected]

    @property
    def settings(self) -> dict[str, Any]:
        return dict(self._instance.settings)

    @property
    def warnings(self) -> list[str]:
        """What the readers assumed, and the likely slips that they saw."""
        return list(self._instance.tables.notes)

    def __repr__(self) -> str:
        return f"<Problem of {len(self.order_ids):,} orders>"


def instance_of(problem: Problem, settings: Mapping[str, Any] | None = None) -> Instance:
    if not isinstance(problem, Problem):
        raise TypeError(f"expected the result of read_problem, not {type(problem).__name__}")
    return problem._instance.changed(settings) if settings else problem._instance


def read_problem(
    orders: Any,
    *,
    tariffs: Any = None,
    matrix: Any = None,
    roads: Any = None,
    config: str | os.PathLike[str] | None = None,
    settings: Mapping[str, Any] | None = None,
) -> Problem:
    """Read a day. Each table is a path or a DataFrame; `settings` overrides the TOML file `config`.

    Raises InputError, which lists the faults with their file, row, column and cure.
    """
    sources, faults = {}, []
    for role, given in (("orders", orders), ("tariffs", tariffs), ("matrix", matrix), ("roads", roads)):
        try:
            if given is not None or role == "orders":
                sources[role] = Source.of(given, role)
        except InputError as error:
            faults += error.faults
    if faults:
        raise InputError(*faults)
    chosen = Settings(read_config(config) if config else {}).changed(settings or {})
    return Problem(Instance(Tables(sources, chosen), chosen))

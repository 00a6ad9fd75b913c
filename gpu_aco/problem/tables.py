"""What the files hold, read and validated."""

import copy
import hashlib
import json
from collections.abc import Callable, Sequence
from functools import cached_property
from typing import Any

import numpy as np

from gpu_aco.files.cells.source import Source
from gpu_aco.files.cells.workbook import sheet_for
from gpu_aco.files.fleet import is_fleet_table, read_fleet
from gpu_aco.files.pairs import Pairs, read_matrix, read_tariffs
from gpu_aco.files.rates import Card, card_text, is_rate_card, read_rates
from gpu_aco.files.roads import read_roads
from gpu_aco.files.stops.orders import Orders, group_orders
from gpu_aco.files.stops.rows import read_stop_rows
from gpu_aco.files.stops.shapes import Needs, orders_header, stop_table
from gpu_aco.model.errors import InputError
from gpu_aco.model.garbage import uncollected
from gpu_aco.model.geometry import unit_vectors
from gpu_aco.model.rules import Rules
from gpu_aco.model.settings import FleetTable, Settings
from gpu_aco.problem.road_costs import road_costs

READING_KEYS = ("input.", "fleet.", "vehicles.", "driver.rules", "rates.goods")
ROLES = ("orders", "tariffs", "matrix", "roads", "rates", "fleet")
_READERS: dict[str, Callable[..., Any]] = {
    "tariffs": read_tariffs,
    "matrix": read_matrix,
    "roads": read_roads,
    "rates": read_rates,
}
# A workbook may have had a sheet of such a name before we read it, so its headings must show what it is.
_LATER_SHEETS = {"rates": ("a rate card", is_rate_card), "fleet": ("a fleet table", is_fleet_table)}


def source_for(role: str, sources: dict[str, Source], settings: Settings, notes: list[str]) -> Source | None:
    """The file that was given, or else a sheet of the orders' workbook."""
    orders, named = sources["orders"], settings[f"input.{role}_sheet"]
    if role in sources or not orders.is_workbook or not (sheet := named or sheet_for(orders, role)):
        return sources.get(role)
    source = Source(orders.name, orders.data, sheet)
    what, is_such_a_table = _LATER_SHEETS.get(role, ("", None))
    if is_such_a_table and not named and not is_such_a_table(source, settings):
        notes.append(f"{orders.name}: its sheet {sheet!r} lacks the headings of {what}, and is not read.")
        return None
    notes.append(
        f"{orders.name}: the {role} {'comes' if role in ('fleet', 'matrix') else 'come'} from its sheet {sheet!r}."
    )
    return source


class Tables:
    """What the files hold. It outlives a change of any setting that does not affect reading."""

    @uncollected()
    def __init__(self, sources: dict[str, Source], settings: Settings, notes: Sequence[str] = ()) -> None:
        self.sources, self.notes = sources, list(notes)
        self.inputs = [source.path for source in sources.values() if source.path]  # that no output may replace
        tables, faults = {}, []
        for role, read in _READERS.items():
            source = source_for(role, sources, settings, self.notes)
            try:
                tables[role] = read(source, settings, self.notes) if source else None
            except InputError as error:
                tables[role] = None
                faults += error.faults
        self.tariffs: Pairs | None = tables["tariffs"]
        self.matrix: Pairs | None = tables["matrix"]
        self.roads: dict[str, np.ndarray] = tables["roads"] or {}
        self.card: Card = tables["rates"] or {}
        self._card_text = card_text(self.card)
        if faults and "matrix" in sources and not self.matrix:
            raise InputError(*faults)  # which columns the orders need depends on it
        self.fleet: FleetTable = {}
        if source := source_for("fleet", sources, settings, self.notes):
            try:
                self.fleet = read_fleet(source, settings, self.notes, bool(self.matrix))
            except InputError as error:
                raise InputError(*faults, *error.faults) from None  # which goods the orders may have depends on it
        settings = settings.with_fleet(self.fleet)
        rules = Rules.of(settings)
        carried = list(
            dict.fromkeys([*rules.goods, *(g.strip().casefold() for g in settings["rates.goods"] if self.card)])
        )
        needs = Needs(not self.matrix or bool(self.roads), bool(self.tariffs), bool(self.matrix))
        try:
            table = stop_table(
                orders_header(sources["orders"], settings, needs, self.notes), settings, needs, self.notes
            )
            rows = read_stop_rows(table, settings, self.tariffs, self.matrix, needs.position, carried)
            self.orders: Orders = group_orders(rows, carried, settings["input.bad_rows"] == "unplanned", self.notes)
        except InputError as error:
            faults += error.faults
        if faults:
            raise InputError(*faults)
        self.name = table.name  # of the orders' file
        self._unsplit: Tables | None = None
        self.notes = list(dict.fromkeys(self.notes))
        if self.matrix and (missing := self._missing_pairs(self.matrix)):
            self.notes.append(
                f"{self.matrix.file}: {missing:,} pairs of the orders' places are missing, and cannot be driven."
            )

    @property
    def as_read(self) -> "Tables":
        """These tables before any order was split."""
        return self._unsplit or self

    def with_orders(self, orders: Orders, notes: Sequence[str] = ()) -> "Tables":
        tables = copy.copy(self)
        for derived in ("vectors", "place", "road_costs", "hashes"):
            vars(tables).pop(derived, None)
        tables.orders, tables.notes, tables._unsplit = orders, [*self.notes, *notes], self.as_read
        return tables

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
    def place(self) -> np.ndarray:
        """A number for each stop's place: its name's in the matrix, else one for its coordinates."""
        return (
            self.orders.place
            if self.matrix
            else np.unique(self.orders.lat + 1j * self.orders.lon, return_inverse=True)[1]
        )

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
        # What came after the first release counts only where it is there.
        said["orders"] += [part for term in vars(o.terms).items() if term[1] is not None for part in term]
        said["tariffs"] += [self.tariffs.vehicles] if self.tariffs and self.tariffs.vehicles else []
        if self.card:
            said["rates"] = [self._card_text]
        if self.fleet:
            said["fleet"] = [json.dumps(self.fleet, sort_keys=True)]
        hashes = {}
        for role, parts in said.items():
            digest = hashlib.sha256()
            for part in parts:
                digest.update(
                    part.astype("<i8").tobytes() if isinstance(part, np.ndarray) else json.dumps(part).encode()
                )
            hashes[role] = digest.hexdigest()
        return hashes

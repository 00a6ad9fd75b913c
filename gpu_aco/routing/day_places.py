"""A day's positions, and the file of road distances that is to hold them."""

from dataclasses import replace
from pathlib import Path

import numpy as np

from gpu_aco.files.cells.source import Source
from gpu_aco.files.pairs.road_file import LACKING, RoadFile, is_road_file, position_keys, position_names, read_road_file
from gpu_aco.files.places.book import Address, Place
from gpu_aco.model.errors import InputError, quoted
from gpu_aco.model.limits import MAX_ROAD_PLACES
from gpu_aco.model.rules import Rules
from gpu_aco.output.atomic import replacing
from gpu_aco.problem.bases import bases_of, position_of
from gpu_aco.problem.tables import Tables

_TABLE_ENDINGS = (".csv", ".tsv", ".txt", ".xlsx", ".parquet")


class DayPlaces:
    def __init__(self, tables: Tables, rules: Rules) -> None:
        self._tables, orders = tables, tables.orders
        self._stop_keys = position_keys(orders.lat, orders.lon)
        bases = np.array([position_of(base, tables.base_positions) for base, _ in bases_of(rules)]).reshape(-1, 2)
        self.keys = np.union1d(self._stop_keys, position_keys(*bases.T))
        if len(self.keys) > MAX_ROAD_PLACES:
            raise InputError(
                f"{tables.name}: it has {len(self.keys):,} places, and a matrix may have {MAX_ROAD_PLACES:,}. Split "
                "the day, or plan on great circles with travel.road_factor."
            )

    def words_for(self, key: int) -> str:
        orders, position = self._tables.orders, position_names(np.array([key]))[0]
        if not len(stops := np.flatnonzero(self._stop_keys == key)):
            return f"the base at {position}"
        order, name = orders.ids[int(orders.start.searchsorted(stops[0], "right")) - 1], orders.place_names[stops[0]]
        return f"{quoted(name) if name else 'the stop'} of order {quoted(order)} at {position}"

    def named(self) -> list[Place]:
        """So that a later command finds them in the file, with no table of places or postcodes."""
        tables, orders = self._tables, self._tables.orders
        stops = dict.fromkeys(zip(orders.place_names, orders.lat.tolist(), orders.lon.tolist(), strict=True))
        others = [*stops, *((name, lat, lon) for name, (lat, lon) in tables.base_positions.items())]
        taken = {"", *(place.address.label for place in tables.located)}
        return tables.located + [
            Place(Address(name), lat, lon) for name, lat, lon in dict.fromkeys(others) if name not in taken
        ]


def open_file(path: Path, router: str, speed_kmh: float, notes: list[str]) -> RoadFile:
    if path.suffix.lower() in _TABLE_ENDINGS:
        raise InputError(f"--out is {quoted(path)}, but the file is no such table. End its name in .npz.")
    if not path.exists():
        return RoadFile(str(path), router, speed_kmh)
    if not is_road_file(source := Source.of(path, "matrix")):
        raise InputError(f"{path} would be replaced, and gpu-aco matrix did not write it. Choose another --out.")
    roads = read_road_file(source)
    if roads.router != router:
        notes.append(f"{path}: its pairs from {quoted(roads.router)} are kept. To ask for all anew, delete it.")
    return replace(roads, router=router, speed_kmh=speed_kmh)


def with_places(roads: RoadFile, day: DayPlaces, notes: list[str]) -> RoadFile:
    """It keeps the places of earlier days while there is room."""
    keys, named = np.union1d(roads.keys, day.keys), day.named()
    if len(keys) > MAX_ROAD_PLACES:
        notes.append(
            f"{roads.file}: it may hold {MAX_ROAD_PLACES:,} places, so {len(keys) - len(day.keys):,} that this day "
            "does not use are dropped. They are asked for again when a day needs them."
        )
        keys = day.keys
    legs = roads.legs
    if not np.array_equal(keys, roads.keys):
        _, old, new = np.intersect1d(roads.keys, keys, return_indices=True)
        legs = np.full((len(keys), len(keys), 2), LACKING, np.int32)
        for before, now in zip(old, new, strict=True):
            legs[now, new] = roads.legs[before, old]
    renewed = {place.address for place in named}
    return replace(roads, keys=keys, legs=legs, places=[p for p in roads.places if p.address not in renewed] + named)


def save(roads: RoadFile) -> None:
    with replacing(Path(roads.file).resolve()) as file:
        roads.write(file)

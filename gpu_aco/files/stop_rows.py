"""The cells of the orders file as checked values, a row per stop, whichever layout it has."""

from dataclasses import dataclass
from datetime import tzinfo
from typing import Any

import numpy as np

from gpu_aco.files import names
from gpu_aco.files.dates import MISSING, Dates
from gpu_aco.files.numbers import Numbers
from gpu_aco.files.pairs import Pairs
from gpu_aco.files.source import Source
from gpu_aco.files.table import Table, as_name, find_header, grids_of, table_under
from gpu_aco.model.errors import InputError, quoted, suggest
from gpu_aco.model.limits import MAX_LOAD, MAX_SERVICE_MIN
from gpu_aco.model.setting_keys import AT_STOP
from gpu_aco.model.settings import Settings
from gpu_aco.model.units import MEASURES


@dataclass
class StopRows:
    table: Table
    ids: list[str]
    kind: np.ndarray  # 1 for a pickup, 0 for a delivery, -1 at fault
    place_names: list[str]
    zone_names: list[str]
    place: np.ndarray  # numbers in the matrix and the tariffs; -1 without them
    zone: np.ndarray
    lat: np.ndarray
    lon: np.ndarray
    earliest: np.ndarray
    latest: np.ndarray
    load: np.ndarray  # in the user's units, a column per measure
    goods: list[str]  # empty where the row names none
    service_min: np.ndarray
    time_zone: tzinfo | None


class _SplitTable(Table):
    """A row per order as two rows of stops, whose faults still name the user's own cells."""

    def where(self, row: int, column: str | None = None) -> str:
        sided = f"{'delivery' if row % 2 else 'pickup'}_{column}"
        return super().where(row, sided if column in AT_STOP else column)


def _split(table: Table) -> Table:
    blank = ("",) * len(table.numbers)

    def paired(pickups: Any, deliveries: Any) -> list[Any]:
        return [cell for pair in zip(pickups, deliveries, strict=True) for cell in pair]

    columns: dict[str, Any] = {"kind": ["pickup", "delivery"] * len(blank)}
    for name in names.STOP_ROWS:
        sides = [table.columns.get(f"{side}_{name}") for side in ("pickup", "delivery")]
        if name in table.columns:
            columns[name] = paired(table.columns[name], table.columns[name])
        elif any(sides):
            columns[name] = paired(*(side or blank for side in sides))
    faults = [(2 * row, message) for row, message in table.faults]
    return _SplitTable(
        table.name, table.delimiter, paired(table.numbers, table.numbers), columns, table.headings, faults
    )


def _find_table(source: Source, settings: Settings, needed: list[str], notes: list[str]) -> Table:
    grids = grids_of(source, "orders", settings, notes)
    header = find_header(grids, [names.STOP_ROWS, names.ORDER_ROWS], settings, "orders")
    required = ["order_id"] + ([] if header.found.keys() & set(MEASURES) else ["pallets"])
    if header.vocabulary is names.STOP_ROWS:
        return table_under(header, [*required, "kind", *needed], settings, notes)
    required += [f"{side}_{name}" for side in ("pickup", "delivery") for name in needed]
    return _split(table_under(header, required, settings, notes))


def _kinds(table: Table, settings: Settings) -> np.ndarray:
    words = dict.fromkeys(names.PICKUP_WORDS, 1) | dict.fromkeys(names.DELIVERY_WORDS, 0)
    for key, meaning in (("input.pickup_words", 1), ("input.delivery_words", 0)):
        words |= {names.plain(word) or word: meaning for word in settings[key]}
    texts = table.texts("kind")
    known = {text: words.get(names.plain(text) or text, -1) for text in set(texts)}
    kind = np.array([known[text] for text in texts])
    cure = "Write one of them, or add yours to input.pickup_words or input.delivery_words."
    for row in np.flatnonzero(kind < 0).tolist():
        table.fault(row, "kind", f"{quoted(texts[row])} is neither pickup nor delivery. {cure}")
    return kind


def _numbers_in(table: Table, column: str, texts: list[str], pairs: Pairs | None) -> np.ndarray:
    if pairs is None:
        return np.full(len(texts), -1)
    known = {text: pairs.number(text) for text in set(texts)}
    numbers = np.array([known[text] for text in texts])
    for count, row in enumerate(np.flatnonzero(numbers < 0).tolist()):
        hint = suggest(texts[row], pairs.names) if count < 25 else ""
        problem = f"{column} {quoted(texts[row])} is not in" if texts[row] else f"it is empty, but needs a {column} of"
        table.fault(row, column, f"{problem} {pairs.file}.{hint} Correct it, or add it there.")
    return numbers


def _goods(table: Table, carried: list[str]) -> list[str]:
    texts = table.texts("goods", as_name)
    known = {
        text: text.casefold() if text.casefold() in carried else names.GOODS_WORDS.get(names.plain(text), text)
        for text in set(texts)
    }
    return [known[text] for text in texts]


def read_stop_rows(
    source: Source, settings: Settings, tariffs: Pairs | None, matrix: Pairs | None, has_roads: bool,
    carried: list[str], notes: list[str],
) -> StopRows:  # fmt: skip
    """Faults of single cells go to the table. One that spoils the whole file is raised."""
    located = matrix is None or has_roads
    needed = ["earliest", "latest"] + ["lat", "lon"] * located + ["zone"] * bool(tariffs) + ["place"] * bool(matrix)
    table = _find_table(source, settings, needed, notes)
    ids = table.texts("order_id")
    for row in (row for row, name in enumerate(ids) if not name):
        table.fault(row, "order_id", "it is empty. Give the order's id on each of its rows.")

    numbers = Numbers(table, ["lat", "lon", *MEASURES, "service_min"], settings["input.decimal"])
    lat, lon = numbers.read("lat", -90, 90, located), numbers.read("lon", -180, 180, located)
    load = np.stack([numbers.read(measure, 0, MAX_LOAD) for measure in MEASURES], axis=1)
    given = [measure for measure in MEASURES if measure in table.columns]
    for row in np.flatnonzero(np.isnan(load).all(axis=1)).tolist():
        if not any(as_name(table.columns[measure][row]) for measure in given):
            table.fault(row, given[0], "the stop has no load. Fill it in, with 0 if there is none.")
    service_min = numbers.read("service_min", 0, MAX_SERVICE_MIN)
    kind = _kinds(table, settings)
    places, zones = table.texts("place", as_name), table.texts("zone", as_name)
    place, zone = _numbers_in(table, "place", places, matrix), _numbers_in(table, "zone", zones, tariffs)
    try:
        dates = Dates(table, ["earliest", "latest"], settings)
    except InputError as error:
        raise InputError(*error.faults, *(message for _, message in table.faults)) from None
    earliest, latest = dates.read("earliest"), dates.read("latest")
    for row in np.flatnonzero((latest < earliest) & (latest != MISSING)).tolist():
        opens, closes = (quoted(table.columns[column][row]) for column in ("earliest", "latest"))
        table.fault(row, "latest", f"the window closes at {closes}, before it opens at {opens}. Correct one.")
    return StopRows(
        table, ids, kind, places, zones, place, zone, lat, lon, earliest, latest, np.nan_to_num(load),
        _goods(table, carried), service_min, dates.zone,
    )  # fmt: skip

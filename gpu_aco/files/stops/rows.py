"""The cells of the orders file as checked values, a row per stop, whichever layout it has."""

from dataclasses import dataclass
from datetime import tzinfo

import numpy as np

from gpu_aco.files.cells import names
from gpu_aco.files.cells.source import as_name
from gpu_aco.files.cells.table import Table
from gpu_aco.files.pairs import Pairs
from gpu_aco.files.stops.terms import Terms, read_terms
from gpu_aco.files.stops.windows import read_windows
from gpu_aco.files.values.numbers import Numbers
from gpu_aco.model.errors import InputError, quoted, suggest
from gpu_aco.model.limits import MAX_LOAD, MAX_ORDERS, MAX_SERVICE_MIN
from gpu_aco.model.settings import Settings
from gpu_aco.model.units import MEASURES


@dataclass
class StopRows:
    table: Table
    ids: list[str]
    orders: list[str]  # each id once; a row with none has a name of its own
    order: np.ndarray  # a number in those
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
    terms: Terms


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
    table: Table, settings: Settings, tariffs: Pairs | None, matrix: Pairs | None, located: bool, carried: list[str]
) -> StopRows:
    """Faults of single cells go to the table. One that spoils the whole file is raised."""
    ids = table.texts("order_id")
    for row in (row for row, name in enumerate(ids) if not name):
        table.fault(row, "order_id", "it is empty. Give the order's id on each of its rows.")
    orders: dict[str, int] = {}
    named = (name or f"(row {number})" for name, number in zip(ids, table.numbers, strict=True))
    order = np.array([orders.setdefault(name, len(orders)) for name in named])
    if len(orders) > MAX_ORDERS:
        raise InputError(f"{table.name}: it has {len(orders):,} orders, and the limit is {MAX_ORDERS:,}. Split it.")

    figures = ["lat", "lon", *MEASURES, "service_min", "outside_cost", "late_per_h"]
    numbers = Numbers(table, figures, settings["input.decimal"])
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
        windows = read_windows(table, order, kind, settings)
    except InputError as error:
        raise InputError(*error.faults, *(message for _, message in table.faults)) from None
    return StopRows(
        table,
        ids,
        list(orders),
        order,
        kind,
        places,
        zones,
        place,
        zone,
        lat,
        lon,
        windows.earliest,
        windows.latest,
        np.nan_to_num(load),
        _goods(table, carried),
        service_min,
        windows.zone,
        read_terms(table, numbers, order, ids, windows.due, settings),
    )

"""Warnings for rows that are well formed but probably not what was meant."""

import gzip
from collections.abc import Iterator
from importlib import resources

import numpy as np

from gpu_aco.files.stops.rows import StopRows
from gpu_aco.files.stops.shapes import ByOrder
from gpu_aco.model.errors import quoted

_SHOWN = 5  # of each kind


def _warnings(rows: StopRows, found: list[int], column: str | None, message: str) -> Iterator[str]:
    for row in found[:_SHOWN]:
        yield f"{rows.table.where(row, column)}: {message}"
    if len(found) > _SHOWN:
        yield f"{rows.table.name}: {len(found) - _SHOWN:,} more rows like that."


def _looks_swapped(lat: np.ndarray, lon: np.ndarray) -> bool:
    """Freight goes where people live. A place scores for a town in its own quarter degree, the next, and the fourth."""
    if np.abs(lon).max() > 90:
        return False
    bits = gzip.decompress(resources.files("gpu_aco.data").joinpath("settled.gz").read_bytes())
    settled = np.unpackbits(np.frombuffer(bits, np.uint8)).reshape(720, 1440)
    places = np.unique((lat + 1j * lon)[:: 1 + len(lat) // 1000 | 1])

    def score(north: np.ndarray, east: np.ndarray) -> float:
        row, column = (((north + 90) * 4).astype(int)[:, None, None], ((east + 180) * 4).astype(int)[:, None, None])
        rings = (np.arange(-reach, reach + 1) for reach in (0, 1, 4))
        return sum(
            settled[np.clip(row + r[:, None], 0, 719), (column + r) % 1440].any(axis=(1, 2)).mean() for r in rings
        )

    given, swapped = score(places.real, places.imag), score(places.imag, places.real)
    return swapped >= given + 0.9 and (swapped >= 1.5 or given < 0.1)


def _round_trips(rows: StopRows) -> Iterator[str]:
    """An order is planned as all its pickups and then all its deliveries, whatever the sequence of its rows."""
    count, number = len(rows.orders), np.arange(len(rows.order))
    first = np.full((2, count), len(number))  # each order's first delivery and first pickup
    np.minimum.at(first, (np.maximum(rows.kind, 0), rows.order), number)
    unloaded = first[0, rows.order]
    is_later = (first[1, rows.order] < unloaded) | (
        rows.earliest > rows.earliest[np.minimum(unloaded, len(number) - 1)]
    )
    found = np.flatnonzero(
        (rows.kind == 1) & (number > unloaded) & (is_later | (np.bincount(rows.order)[rows.order] > 2))
    )
    found = found[np.unique(rows.order[found], return_index=True)[1]].tolist()
    for row in found[:_SHOWN]:
        yield (
            f"{rows.table.where(row, 'kind')}: order {quoted(rows.ids[row])} has a pickup after a delivery, but is "
            "planned as all its pickups first, then all its deliveries. If it goes out and back, make it two orders."
        )
    if len(found) > _SHOWN:
        yield f"{rows.table.name}: {len(found) - _SHOWN:,} more orders have a pickup after a delivery."


def _repeats(rows: StopRows) -> Iterator[str]:
    """Only rows that share an id and a kind can repeat one another, and those are few."""
    keys, table = 3 * rows.order + rows.kind + 1, rows.table
    suspects = np.flatnonzero((np.bincount(keys)[keys] > 1) & ((rows.kind == 1) | (not isinstance(table, ByOrder))))
    first_row: dict[tuple[object, ...], int] = {}
    if isinstance(table, ByOrder):
        cells = ((row, tuple(map(str, table.cells[row // 2]))) for row in suspects.tolist())
        repeated = [row for row, key in cells if first_row.setdefault(key, row) != row]
        message = "it repeats an earlier row in every cell, and counts as a further item. Delete it if it is a copy."
    else:
        figures = np.column_stack([keys, *np.nan_to_num([rows.lat, rows.lon]), rows.earliest, rows.latest, rows.load])
        repeated = [
            row
            for row in suspects.tolist()
            if first_row.setdefault((rows.place_names[row], figures[row].tobytes()), row) != row
        ]
        message = "it repeats an earlier row, and counts as a further stop. Delete it if it is a copy."
    yield from _warnings(rows, repeated, None, message)


def likely_slips(rows: StopRows) -> Iterator[str]:
    null = (rows.lat == 0) & (rows.lon == 0)
    message = "the stop is at 0, 0, in the Atlantic. Fill in its coordinates."
    yield from _warnings(rows, np.flatnonzero(null).tolist(), "lat", message)

    located = ~(np.isnan(rows.lat) | np.isnan(rows.lon) | null)
    if located.any():
        lat, lon = (np.quantile(values[located], 0.5, method="lower") for values in (rows.lat, rows.lon))
        away, swapped = np.hypot(rows.lat - lat, rows.lon - lon), np.hypot(rows.lon - lat, rows.lat - lon)
        found = np.flatnonzero(located & (away > 15) & (swapped < away / 3)).tolist()
        message = "latitude and longitude look swapped, to judge by the other stops. Check them."
        yield from _warnings(rows, found, "lat", message)
        if _looks_swapped(rows.lat[located], rows.lon[located]):
            yield (
                f"{rows.table.where(int(located.argmax()), 'lat')}: latitude and longitude look swapped. The stops lie "
                "far from towns, and would lie in towns the other way round. Check the two columns."
            )

    if not isinstance(rows.table, ByOrder):
        yield from _round_trips(rows)
    yield from _repeats(rows)

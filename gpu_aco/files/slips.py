"""Warnings for rows that are well formed but probably not what was meant."""

from collections.abc import Iterator

import numpy as np

from gpu_aco.files.stop_rows import StopRows

_SHOWN = 5  # of each kind


def _warnings(rows: StopRows, found: list[int], column: str | None, message: str) -> Iterator[str]:
    for row in found[:_SHOWN]:
        yield f"{rows.table.where(row, column)}: {message}"
    if len(found) > _SHOWN:
        yield f"{rows.table.name}: {len(found) - _SHOWN:,} more rows like that."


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
        if 35 < lon < 44.5 and -10 < lat < 4.5:
            yield (
                f"{rows.table.where(int(located.argmax()), 'lat')}: the stops lie in East Africa, and would lie "
                "in Iberia with latitude and longitude swapped. Check the two columns."
            )

    where = np.nan_to_num([rows.lat, rows.lon])
    figures = np.column_stack([rows.kind, *where, rows.earliest, rows.latest, rows.load])
    # Only rows that share an id and a kind can repeat one another, and those are few.
    keys = np.fromiter(map(hash, rows.ids), np.int64, len(rows.ids)) ^ rows.kind
    _, inverse, counts = np.unique(keys, return_inverse=True, return_counts=True)
    first_row: dict[tuple[object, ...], int] = {}
    repeated = [
        row
        for row in np.flatnonzero(counts[inverse] > 1).tolist()
        if first_row.setdefault((rows.ids[row], rows.place_names[row], figures[row].tobytes()), row) != row
    ]
    message = "it repeats an earlier row, and counts as a further stop. Delete it if it is a copy."
    yield from _warnings(rows, repeated, None, message)

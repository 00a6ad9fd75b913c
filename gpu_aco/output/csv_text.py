"""CSV in which users' text stays text when a spreadsheet opens it."""

import csv
import io
from collections.abc import Iterable, Sequence
from typing import Any

_RISKY = tuple("=+-@\t\r'")  # an apostrophe too, so that reading back is never in doubt


def as_cell(text: Any) -> Any:
    return "'" + text if isinstance(text, str) and text.startswith(_RISKY) else text


def csv_bytes(columns: Sequence[str], rows: Iterable[Sequence[Any]], text_columns: Iterable[str] = ()) -> bytes:
    places = [columns.index(column) for column in text_columns]
    buffer = io.StringIO()
    writer = csv.writer(buffer, lineterminator="\r\n")  # both characters in a cell are then quoted
    writer.writerow(map(as_cell, columns))
    rows = list(rows)
    risky = [place for place in places if any(as_cell(text) is not text for text in {row[place] for row in rows})]
    for number, row in enumerate(rows if risky else ()):
        rows[number] = [as_cell(cell) if place in risky else cell for place, cell in enumerate(row)]
    writer.writerows(rows)
    return buffer.getvalue().encode()

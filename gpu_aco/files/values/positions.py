"""A position that is written in one cell."""

import re
from typing import Any

from gpu_aco.files.cells.source import as_text

_WKT = re.compile(r"(?:SRID=4326;)?POINT ?\(\s*(\S+)\s+(\S+?)\s*\)", re.IGNORECASE)
_PAIRS = [
    re.compile(rf"([-+−]?\d+(?:{mark}\d+)?)°? ?([NSEW])?{gap}([-+−]?\d+(?:{mark}\d+)?)°? ?([NSEW])?")
    for mark, gap in ((r"\.", r"\s*[,;/|\s]\s*"), (",", r"(?:\s*[;/|\s]|,\s)\s*"))
]
_COMMAS = re.compile(r"([-+−]?\d+,\d+)(),([-+−]?\d+,\d+)()")


def halves(cell: Any, lon_first: bool) -> tuple[str, str] | None:
    """The texts of its latitude and longitude."""
    if not (text := as_text(cell)):
        return "", ""
    if point := _WKT.fullmatch(text):
        return point[2], point[1]
    text = text.strip("()[] ")
    found = next(filter(None, (pattern.fullmatch(text) for pattern in (*_PAIRS, _COMMAS))), None)
    if not found or re.fullmatch(r"-?\d+,\d+", text):  # that may be one number with a decimal comma
        return None
    a, b = (
        ("-" if side in ("S", "W") else "") + figure.replace(",", ".")
        for figure, side in (found.group(1, 2), found.group(3, 4))
    )
    return (b, a) if (found[2] in ("E", "W") if found[2] else lon_first) else (a, b)

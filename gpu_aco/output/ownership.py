"""No command replaces or removes a file that it was given, or one that it did not write.

A file is known as ours by how it begins, so that one from an earlier release, or one that a dispatcher
has edited and saved again, still counts.
"""

import os
import re
import zipfile
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path

from gpu_aco.model.errors import InputError

_HEAD = 1 << 16
# Without quotes or spaces, and with commas for any delimiter.
_OPENINGS = {
    "plan.json": r"\{format:1,total_cost:|\{(?=.*input_hash:)(?=.*lone_cost:)",
    "routes.csv": "route,orders,vehicle,goods,cost,",
    "stops.csv": "route,stop,order_id,kind,",
    "history.csv": "seconds,iteration,total_cost,",
    "shipments.csv": "order_id,route,carrier,cost,lone_cost",
    "timeline.csv": "route,activity,start,end,order_id,place,lat,lon",
    "places.csv": "place,lat,lon,matched_to,",
    "results.csv": "case,seed,.*status,total_cost,f1,",
    "report.html": r"<!doctypehtml>.*<title>Freightplan</title>",
    "sweep's report.html": r"<!doctypehtml>.*<title>Freightsweep</title>",
    "trials.json": r"\{format:\d+,studies:",
    "plan.geojson": r"\{type:FeatureCollection,features:\[(\]\}$|.*properties:\{route:\d+,orders:)",
}


def _is_ours(path: Path, kind: str) -> bool:
    with path.open("rb") as file:
        head = file.read(_HEAD)
    if kind.endswith(".npz"):  # a damaged checkpoint is no archive at all
        return "record.npy" in _members(path) or not _members(path)
    if kind == "plan.xlsx":
        with suppress(KeyError, zipfile.BadZipFile), zipfile.ZipFile(path) as book:
            sheets = re.findall(rb'<sheet [^>]*name="([^"]*)"', book.read("xl/workbook.xml"))
            return {b"summary", b"trucks", b"stops", b"unplanned"} <= set(sheets)
        return False
    text = re.sub(r'[\r\n "\0]', "", head.decode("ascii", "ignore"))
    return re.match(_OPENINGS[kind], re.sub("[;\t]", ",", text)) is not None


def _members(path: Path) -> list[str]:
    with suppress(zipfile.BadZipFile), zipfile.ZipFile(path) as archive:
        return archive.namelist()
    return []


def is_among(path: Path, others: Iterable[str | os.PathLike[str]]) -> bool:
    for other in others:
        with suppress(OSError):
            if path.samefile(other):
                return True
    return False


def objection(path: Path, inputs: Iterable[str], kind: str | None = None) -> str | None:
    """Why this path must not be replaced, if it must not. `kind` is the name that such a file usually has."""
    try:
        if not path.exists():
            return None
        if is_among(path, inputs):
            return "it is one of this command's inputs"
        if path.is_file() and _is_ours(path, kind or path.name):
            return None
    except OSError as error:
        return f"it cannot be read ({error.strerror})" if os.path.lexists(path) else None
    return "gpu-aco did not write it"


def refuse_foreign(paths: Iterable[Path], inputs: Iterable[str] = (), kind: str | None = None) -> None:
    faults = [
        f"{path} would be replaced, and {reason}. Choose another --out, or move that file."
        for path in paths
        if (reason := objection(path, inputs, kind))
    ]
    if faults:
        raise InputError(*faults)

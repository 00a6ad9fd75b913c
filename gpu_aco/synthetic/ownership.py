"""Which files of a folder `generate` may replace: those that it wrote, and that nobody has changed since."""

import csv
import hashlib
import json
from contextlib import suppress
from itertools import islice
from pathlib import Path

from gpu_aco.model.errors import InputError
from gpu_aco.synthetic.spain import Towns

RECORD = ".gpu-aco-generated.json"  # the digest of each file that was written
_ROWS_SAMPLED = 500
_JITTER = 0.031  # degrees: no generated stop lies farther from its town


def _digest(data: bytes) -> str:
    return hashlib.sha256(data).hexdigest()


def _lies_at_our_towns(path: Path, towns: Towns) -> bool:
    """Earlier releases kept no record. Each stop of theirs is named after a town of our table, and lies at it."""
    where: dict[str, list[tuple[float, float]]] = {}
    for name, lat, lon in zip(towns.name.tolist(), towns.lat.tolist(), towns.lon.tolist(), strict=True):
        where.setdefault(name, []).append((lat, lon))

    def is_generated(row: dict[str, str]) -> bool:
        place = row["place"] if "zone" in row else row["place"].partition(" ")[2]  # a shipper's sites are numbered
        apart = [max(abs(float(row["lat"]) - lat), abs(float(row["lon"]) - lon)) for lat, lon in where[place]]
        return 0 < min(apart) < _JITTER and "weight_kg" in row

    with suppress(LookupError, ValueError, TypeError, AttributeError, csv.Error), path.open(encoding="utf-8") as file:
        rows = list(islice(csv.DictReader(file), _ROWS_SAMPLED))
        return bool(rows) and all(map(is_generated, rows))
    return False


def record_for(folder: Path, files: dict[str, bytes], towns: Towns) -> bytes:
    """The record to write beside these files. Raises InputError if one of them would replace somebody's work."""
    recorded: dict[str, str] = {}
    with suppress(OSError, ValueError, TypeError):
        recorded = dict(json.loads((folder / RECORD).read_bytes()))
    digests, faults = {name: _digest(data) for name, data in files.items()}, []
    for name in (name for name in files if (folder / name).exists()):
        path = folder / name
        try:
            if _digest(path.read_bytes()) in (digests[name], recorded.get(name)):
                continue
            if name not in recorded and _lies_at_our_towns(path, towns):
                continue
            reason = "it was changed after gpu-aco wrote it" if name in recorded else "gpu-aco did not write it"
        except OSError as error:
            reason = f"it cannot be read ({error.strerror})"
        faults.append(f"{path} would be replaced, and {reason}. Choose another --out, or move that file.")
    if faults:
        raise InputError(*faults)
    return json.dumps(recorded | digests, indent=1).encode()

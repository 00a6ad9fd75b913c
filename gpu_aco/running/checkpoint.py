"""Checkpoints: a run's whole state as a zip of plain arrays and one JSON record, with no pickle."""

import hashlib
import json
import zipfile
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

import numpy as np

from cpu_fallback.variant import PLAIN
from gpu_aco.checker.trip import Trip
from gpu_aco.engine.fleet import needs_tours, variant_of
from gpu_aco.model.errors import InputError, require_format
from gpu_aco.model.rules import equipment_phrases
from gpu_aco.output.atomic import synced
from gpu_aco.output.plan_files import CHECKPOINTS
from gpu_aco.problem.day import Day
from gpu_aco.problem.sources import files_of
from gpu_aco.running.migrations import arrays_from_format_2, counters_from_format_1, counters_from_format_2
from gpu_aco.running.outcome import NO_BOUND_YET

FORMAT = 3
NEWEST, PREVIOUS = CHECKPOINTS
_ROWS = "the {} rows"  # the key of a table's hash in an identity


@dataclass
class Checkpoint:
    identity: dict[str, Any]  # what must be the same for a run to go on from here
    limits: dict[str, int]  # what the first machine's memory and clock decided
    seconds: float
    history: list[list[Any]]
    counters: dict[str, Any] | None  # None before the colony exists
    arrays: dict[str, np.ndarray]  # the colony's, and the best plan as `route_sizes` and `route_orders`
    vehicles: dict[str, str] = field(
        default_factory=dict
    )  # by a route's first order, its type, if it has been given one
    needs_repair: bool = False  # its plan may break a rule of this day. Only a migration sets it.

    def routes(self) -> list[list[int]]:
        orders, ends = self.arrays["route_orders"].tolist(), np.cumsum(self.arrays["route_sizes"]).tolist()
        return [orders[low:high] for low, high in zip([0, *ends], ends, strict=False)]


def route_arrays(routes: list[list[int]]) -> dict[str, np.ndarray]:
    orders = [order for route in routes for order in route]
    return {
        "route_sizes": np.array(list(map(len, routes)), np.int32),
        "route_orders": np.array(orders, np.int32),
    }


def save(checkpoint: Checkpoint, folder: Path) -> None:
    record = vars(checkpoint) | {"format": FORMAT, "arrays": list(checkpoint.arrays)}
    del record["needs_repair"]
    arrays: dict[str, Any] = checkpoint.arrays | {"record": np.frombuffer(json.dumps(record).encode(), np.uint8)}
    partial = folder / ".checkpoint.partial"
    try:
        with synced(partial) as file:
            np.savez(file, **arrays)
        if (folder / NEWEST).exists():
            (folder / NEWEST).replace(folder / PREVIOUS)
        partial.replace(folder / NEWEST)
    finally:
        partial.unlink(missing_ok=True)


def discard(folder: Path) -> None:
    for name in (PREVIOUS, NEWEST):
        (folder / name).unlink(missing_ok=True)


def _reread_tables(day: Day) -> list[str]:
    """The prefixes of an identity's keys for the tables that formats 1 and 2 read otherwise, or not at all."""
    tables, terms = day.tables, day.orders.terms
    has_new_terms = terms.hours or equipment_phrases(day.settings) or terms.must_ship is not None
    has_flat_prices = any(lane.is_flat for lanes in tables.card.values() for lane in lanes.values())
    is_reread = {
        "orders": has_new_terms or day.settings["orders.split_oversize"] or tables.listed_places,
        "rates": has_flat_prices or len(files_of("rates", tables.sources)) > 1,
        "fleet": tables.fleet and "fleet" not in tables.sources,
        "postcodes": "postcodes" in tables.hashes,
    }
    keys = [_ROWS.format(role) for role, is_so in is_reread.items() if is_so]
    return keys + (["vehicles.", _ROWS.format("bases")] if is_reread["fleet"] else [])


def _updated_identity(stored: dict[str, Any], identity: dict[str, Any], prefixes: list[str]) -> dict[str, Any]:
    """A stored identity, in which the keys with those prefixes have their present values."""
    kept = {key: value for key, value in stored.items() if not key.startswith(tuple(prefixes))}
    return kept | {key: value for key, value in identity.items() if key.startswith(tuple(prefixes))}


def _from_format_2(checkpoint: Checkpoint, day: Day, identity: dict[str, Any]) -> Checkpoint:
    """Under contracts and legal hours an older bound may be false, and an older route may have another cost. So of such
    a day only the best plan and the course of the run are kept.

    The hash of a table that was then read otherwise cannot be compared.
    """
    reread = _reread_tables(day)
    counters, plan = checkpoint.counters, route_arrays(checkpoint.routes())
    if variant_of(day) == PLAIN and not reread and not needs_tours(day):
        if not counters:
            return checkpoint
        arrays = arrays_from_format_2(checkpoint.arrays)
        return replace(checkpoint, counters=counters_from_format_2(counters), arrays=arrays | plan)
    return replace(
        checkpoint,
        identity=_updated_identity(checkpoint.identity, identity, reread),
        history=[[*point[:3], None] for point in checkpoint.history],
        counters=counters_from_format_2(
            {
                "iteration": (counters or {}).get("iteration", 0),
                "has_searched": False,
                "bound": None,
                "bound_note": NO_BOUND_YET,
            }
        ),
        arrays=plan,
        needs_repair=True,
    )


def identity_of(day: Day, seed: int, trips: list[Trip]) -> dict[str, Any]:
    """A setting that came after the first release is left out at its default, as it is from older checkpoints."""
    settings = {key: value for key, value in day.settings.telling().items() if not key.startswith(("stop.", "input."))}
    tables = {_ROWS.format(role): digest for role, digest in day.tables.hashes.items()}
    locked: list[Any] = [trip.route for trip in trips]
    locked += [trip.vehicle.name for trip in trips if trip.vehicle and day.rules.is_counted]
    identity = settings | tables | {"seed": seed, "the locked routes": locked}
    if replan := day.replan:
        earlier = repr((replan.histories, replan.earlier, replan.vehicles)).encode()
        identity |= {"now": replan.now, "the start plans": hashlib.sha256(earlier).hexdigest()}
    return identity


def _read(path: Path, day: Day, identity: dict[str, Any]) -> Checkpoint:
    with zipfile.ZipFile(path) as archive:
        if damaged := archive.testzip():
            raise ValueError(f"{damaged} fails its checksum")
    with np.load(path, allow_pickle=False) as stored:
        arrays = dict(stored)
    record = json.loads(arrays.pop("record").tobytes())
    require_format(path, version := record.pop("format"), FORMAT)
    if set(record.pop("arrays")) != set(arrays):
        raise ValueError("an array is missing")
    if version == 1 and record["counters"]:
        record["counters"] = counters_from_format_1(record["counters"], arrays)
    checkpoint = Checkpoint(**record, arrays=arrays)
    return _from_format_2(checkpoint, day, identity) if version < 3 else checkpoint


def _shown(value: Any) -> str:
    return "not set" if value is None else repr(value)


def load(folder: Path, day: Day, identity: dict[str, Any], say: Callable[[str], None]) -> Checkpoint | None:
    for path in (folder / NEWEST, folder / PREVIOUS):
        if not path.exists():
            continue
        try:
            checkpoint = _read(path, day, identity)
        except InputError:
            raise
        except Exception as error:  # damage can surface anywhere in zip, npy or JSON
            say(f"{path} is damaged ({error}), so it is passed over.")
            path.replace(path.with_suffix(".damaged"))  # or the next save would rotate it over a sound one
            continue
        names = checkpoint.identity.keys() | identity.keys()
        differences = [
            f"{name} differ" if name.startswith("the ") else f"{name} was {_shown(was)}, and is now {_shown(now)}"
            for name in sorted(names)
            if (was := checkpoint.identity.get(name)) != (now := identity.get(name))
        ]
        if differences:
            raise InputError(
                f"{path} is of another run: {'; '.join(differences)}. "
                "Restore those, choose another --out, or leave out --resume to start afresh."
            )
        say(f"Resuming from {path}, {checkpoint.seconds:.1f} s into the run.")
        return checkpoint
    say(f"There is no usable checkpoint in {folder}, so the run starts afresh.")
    return None

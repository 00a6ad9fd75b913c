"""A sweep file, validated whole, as a list of runs."""

import hashlib
import json
import math
import os
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass
from itertools import product
from pathlib import Path
from typing import Any

from gpu_aco.files.cells.source import Source
from gpu_aco.files.cells.text import read_toml
from gpu_aco.files.config import read_config
from gpu_aco.model.arguments import SEED_RANGE
from gpu_aco.model.errors import InputError, quoted, require_format, suggest
from gpu_aco.model.rules import MODEL_KEYS
from gpu_aco.model.settings import Settings, flatten, validate
from gpu_aco.problem.day import Day
from gpu_aco.problem.sources import ADDING_UP, ROLES, open_sources
from gpu_aco.problem.tables import READING_KEYS, Tables
from gpu_aco.reading.public import changed_day, make_day

FORMAT = 1
_MAX_RUNS = 100_000


@dataclass(frozen=True)
class Job:
    """One run. Its `name` changes with its input, settings and seed, and with nothing else."""

    name: str
    case: str
    reading: str  # the same for runs that can share the case's tables
    seed: int
    point: dict[str, Any]  # of the grid
    settings: dict[str, Any]


@dataclass
class Spec:
    grid: list[str]
    sources: dict[str, dict[str, Source]]  # by case and role
    jobs: list[Job]  # those that can share a graph are neighbours

    @property
    def inputs(self) -> list[str]:
        return [source.path for case in self.sources.values() for source in case.values() if source.path]


def _digest(*parts: Any) -> str:
    return hashlib.sha256(json.dumps(parts, sort_keys=True).encode()).hexdigest()[:16]


@contextmanager
def _noting(faults: list[str], prefix: str = "") -> Iterator[None]:
    try:
        yield
    except InputError as error:
        faults += [prefix + fault for fault in error.faults]


def _unknown(table: Mapping[str, Any], known: tuple[str, ...], where: str) -> list[str]:
    cure = f" It takes {', '.join(known)}."
    return [
        f"{where}: there is no key {quoted(key)}.{suggest(key, known) or cure}" for key in table if key not in known
    ]


def _are_seeds(seeds: Any) -> bool:
    if not isinstance(seeds, list) or {type(seed) for seed in seeds} != {int}:
        return False
    return len(set(seeds)) == len(seeds) and all(SEED_RANGE[0] <= seed <= SEED_RANGE[1] for seed in seeds)


def _grid(given: Mapping[str, Any], where: str, faults: list[str]) -> dict[str, list[Any]]:
    grid: dict[str, list[Any]] = {}
    for key, values in flatten(given):
        if not isinstance(values, list) or not values:
            faults.append(f"{where}: {key} is {quoted(values)}; make it a list of values, such as [1, 2].")
            continue
        grid[key] = []
        for value in values:
            with _noting(faults):
                if (checked := validate({key: value}, where).get(key)) is None or checked in grid[key]:
                    raise InputError(f"{where}: {key} has {quoted(value)}. List each value once, plainly.")
                grid[key].append(checked)
    return grid


def _case(given: Any, folder: Path, where: str, notes: list[str]) -> tuple[str, dict[str, Source], dict[str, Any]]:
    if not isinstance(given, dict) or "orders" not in given:
        raise InputError(f'{where}: it names no orders. Write orders = "day/orders.csv" under [[cases]].')

    def listed(key: str, values: Any) -> list[Any]:
        return values if key in ADDING_UP and isinstance(values, list) else [values]

    faults = _unknown(given, (*ROLES, "config", "name"), where)
    faults += [
        f"{where}: {key} is {quoted(value)}; put it in quotes."
        for key, values in given.items()
        for value in listed(key, values)
        if not isinstance(value, str)
    ]
    if faults:
        raise InputError(*faults)

    def path(text: str) -> Path:
        return as_written if (as_written := folder / text).exists() else folder / text.replace("\\", "/")

    paths = {role: [path(text) for text in listed(role, given[role])] for role in ROLES if role in given}
    sources = open_sources({role: own if role in ADDING_UP else own[0] for role, own in paths.items()})
    return (
        str(given.get("name", given["orders"])),
        sources,
        read_config(path(given["config"]), notes) if "config" in given else {},
    )


def _jobs(
    case: str,
    sources: dict[str, Source],
    base: dict[str, Any],
    grid: dict[str, list[Any]],
    seeds: list[int],
    notes: list[str],
) -> Iterator[Job]:
    keys = sorted(grid, key=lambda key: (not key.startswith(READING_KEYS), not key.startswith(MODEL_KEYS)))
    day: Day | None = None
    for values in product(*(grid[key] for key in keys)):
        point = dict(zip(keys, values, strict=True))
        settings = Settings(base | point)
        if not day:
            day = make_day(Tables(sources, settings), settings)
            notes += day.notes
        elif settings.under(*MODEL_KEYS, *READING_KEYS) != day.settings.under(*MODEL_KEYS, *READING_KEYS):
            day = changed_day(day, point)
        reading = _digest(case, day.input_hash, settings.under(*READING_KEYS))
        telling = {key: value for key, value in settings.telling().items() if key in settings.given}
        for seed in seeds:
            yield Job(
                _digest(case, day.input_hash, telling, seed),
                case,
                reading,
                seed,
                point,
                settings.given,
            )


def read_spec(path: str | os.PathLike[str], say: Callable[[str], None]) -> Spec:
    notes: list[str] = []
    tree = read_toml(path, notes)
    require_format(path, tree.get("format", FORMAT), FORMAT)
    faults = _unknown(tree, ("seeds", "cases", "settings", "grid", "format"), str(path))
    seeds, cases = tree.get("seeds", [0]), tree.get("cases")
    if not _are_seeds(seeds):
        faults.append(
            f"{path}: seeds is {quoted(seeds)}; make it a list of different whole numbers, such as [1, 2, 3]."
        )
    if not isinstance(cases, list) or not cases:
        faults.append(f'{path}: it has no cases. Add [[cases]], with orders = "day/orders.csv".')
        cases = []
    for key in ("settings", "grid"):
        if not isinstance(tree.setdefault(key, {}), dict):
            faults.append(f"{path}: {key} is {quoted(tree[key])}; make it a table, [{key}].")
            tree[key] = {}
    grid, shared, read = _grid(tree["grid"], f"{path}, [grid]", faults), {}, {}
    with _noting(faults):
        shared = validate(tree["settings"], f"{path}, [settings]")
    for number, given in enumerate(cases, 1):
        with _noting(faults):
            name, sources, config = _case(given, Path(path).parent, f"{path}, case {number}", notes)
            if name in read:
                raise InputError(
                    f"{path}, case {number}: an earlier case is also called {quoted(name)}. Give each its own name."
                )
            read[name] = sources, config
    if not faults and (runs := len(read) * len(seeds) * math.prod(map(len, grid.values()))) > _MAX_RUNS:
        faults.append(f"{path}: it has {runs:,} runs, and the limit is {_MAX_RUNS:,}. Split it.")
    spec = Spec(list(grid), {name: sources for name, (sources, _) in read.items()}, [])
    for name, (sources, config) in {} if faults else read.items():
        with _noting(faults, f"{path}, case {quoted(name)}: "):
            spec.jobs += _jobs(name, sources, config | shared, grid, seeds, notes)
    for note in dict.fromkeys(notes):
        say(f"Warning: {note}")
    if faults:
        raise InputError(*dict.fromkeys(faults))
    return spec

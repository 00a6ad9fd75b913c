"""Every claim of a run against brute force, on many more small days than the tests have time for."""

import logging
from collections import Counter
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from functools import partial

from bench.measure import table
from bench.runs import Data, Options
from gpu_aco.backends.machine import usable_cores
from tests.colonies import claims as nested
from tests.replans import claims as replans
from tests.tours import claims as tours

# Each kind of day has its judge, and its usual number of seeds.
_JUDGES: dict[str, tuple[Callable[[int], Counter[str]], int]] = {
    "nested routes": (nested.judge_day, 20_000),
    "tours": (tours.judge_day, 1200),
    "replans": (partial(replans.judge_day, count=4), 200),
}


def measure(options: Options) -> Data:
    counts = {}
    faults = []
    with ProcessPoolExecutor(usable_cores(), initializer=logging.disable) as cores:  # many drawn days get warnings
        for kind, (judge, usual) in _JUDGES.items():
            seeds = options.seeds_or(usual)
            counts[kind] = Counter[str]()
            for seed, found in zip(seeds, cores.map(judge, seeds, chunksize=5), strict=True):
                counts[kind] += found
                faults += [f"{kind}, seed {seed}: {claim}" for claim in nested.false_claims(found)]
    return {"counts": counts, "faults": faults}


def show(data: Data) -> str:
    rows = [(kind, name, f"{count:,}") for kind, found in data["counts"].items() for name, count in found.items()]
    return table(("days", "finding", "count"), [*rows, ("all", "false claims", len(data["faults"]))])

"""Replan a depot's day at 11:00: in 5 s, against a run of a minute. And seeded replans against brute force."""

import json
import logging
import math
from collections import Counter
from dataclasses import replace
from pathlib import Path
from statistics import median

import pandas

from bench.measure import Bench, Case, above, generated, table
from tests.replans.claims import judge_day

_ADDED, _CANCELLED = 15, 6  # orders, of those that can still be picked up after the now
_QUICK_S, _LONG_S, _WITHIN = 5, 60, 1
_MORNING_ITERATIONS = 36  # take about 20 s. Unlike a time, they give the same plan on every machine.
_SEEDS = 300


def _morning_and_noon(bench: Bench, day: Case, seed: int) -> tuple[Case, Path]:
    """The morning's plan lacks some of the day's orders, and by 11:00 some of its own are cancelled."""
    orders = pandas.read_csv(day.folder / "orders.csv", dtype=str)
    closes = orders.groupby("order_id", sort=False).latest.min()
    later = closes.index[closes.str[11:16] >= "14:00"]

    def without(name: str, ids: object) -> Case:
        (folder := bench.out / "replan" / name).mkdir(parents=True, exist_ok=True)
        orders[~orders.order_id.isin(ids)].to_csv(folder / "orders.csv", index=False)
        (folder / "settings.toml").write_bytes((day.folder / "settings.toml").read_bytes())
        return replace(day, name=f"{day.name}, {name}", folder=folder)

    record = bench.solve(without("morning", later[:_ADDED]), "--iterations", _MORNING_ITERATIONS, "--seed", seed)[1]
    (start := bench.out / "replan" / "morning.json").write_text(json.dumps(record))
    stops = pandas.read_csv(bench.out / "plan" / "stops.csv", dtype=str)
    begins = stops.groupby("order_id").start.min().sort_values()
    return without("noon", begins.index[-_CANCELLED:]), start


def _speed(bench: Bench) -> str:
    day = Case("depot-300", bench.cases / "depot-300") if bench.cases else generated(300, kind="depot")
    rows, excesses, seconds = [], [], []
    for seed in bench.seeds:
        noon, start = _morning_and_noon(bench, day, seed)
        (taken, quick), (_, long) = (
            bench.solve(noon, "--start", start, "--now=11:00", "--time", limit, "--seed", seed)
            for limit in (_QUICK_S - 0.4, min(_LONG_S, bench.longest))
        )
        is_as_complete = len(quick["unplanned"]) <= len(long["unplanned"])
        excesses.append(above(quick["total_cost"], long["total_cost"]) if is_as_complete else math.inf)
        seconds.append(taken.seconds)
        costs = (f"{record['total_cost']:,.2f}" for record in (quick, long))
        rows.append((f"seed {seed}", f"{taken.seconds:.1f} s", *costs, f"{excesses[-1]:+.2f}%", ""))
    verdict = bench.judge(median(excesses) <= _WITHIN and max(seconds) <= _QUICK_S)
    rows.append(("**median**", "", "", "", f"{median(excesses):+.2f}%", f"{_WITHIN}% in {_QUICK_S} s: {verdict}"))
    return table((f"{day.name} at 11:00", "time", "cost", f"cost after {_LONG_S} s", "above that", "target"), rows)


def _claims(bench: Bench) -> str:
    logging.getLogger("gpu_aco").setLevel(logging.ERROR)  # the warnings of these odd days say nothing of the claims
    found = sum((judge_day(seed, 4 if seed < _SEEDS * 2 // 3 else 14) for seed in range(_SEEDS)), Counter[str]())
    false = sum(count for name, count in found.items() if name.startswith("false"))
    names = (
        "days",
        "trucks with a history",
        "given a new order",
        "costed otherwise by the kernels",
        "not the best plan",
    )
    rows = [(name, f"{found[name]:,}", "") for name in names]
    rows.append(("history changed, work in the past, or a false verdict or cost", str(false), bench.judge(not false)))
    return table((f"seeds 0 to {_SEEDS - 1}, each replanned twice", "count", "target: none"), rows)


def measure(bench: Bench) -> str:
    return f"{_speed(bench)}\n\n{_claims(bench)}"

"""Replan a depot's day at 11:00: in 5 s, against a run of a minute. And seeded replans against brute force."""

import json
import logging
from collections import Counter
from dataclasses import replace
from pathlib import Path
from statistics import median

import pandas

from bench.measure import Bench, Case, above, generated, table
from tests.replans.claims import judge_day

_ADDED, _CANCELLED = 15, 6  # orders, of those that can still be picked up after the now
_QUICK_S, _LONG_S, _WITHIN = 5, 60, 1
_SEEDS = 300


def _morning_and_noon(bench: Bench, day: Case) -> tuple[Case, Path]:
    """The morning's plan lacks some of the day's orders, and by 11:00 some of its own are cancelled."""
    orders = pandas.read_csv(day.folder / "orders.csv", dtype=str)
    closes = orders.groupby("order_id", sort=False).latest.min()
    later = closes.index[closes.str[11:16] >= "14:00"]

    def without(name: str, ids: object) -> Case:
        (folder := bench.out / "replan" / name).mkdir(parents=True, exist_ok=True)
        orders[~orders.order_id.isin(ids)].to_csv(folder / "orders.csv", index=False)
        (folder / "settings.toml").write_bytes((day.folder / "settings.toml").read_bytes())
        return replace(day, name=f"{day.name}, {name}", folder=folder)

    record = bench.solve(without("morning", later[:_ADDED]), "--time", min(30, bench.longest), "--seed", 1)[1]
    (start := bench.out / "replan" / "morning.json").write_text(json.dumps(record))
    stops = pandas.read_csv(bench.out / "plan" / "stops.csv", dtype=str)
    begins = stops.groupby("order_id").start.min().sort_values()
    return without("noon", begins.index[-_CANCELLED:]), start


def _speed(bench: Bench) -> str:
    day = Case("depot-300", bench.cases / "depot-300") if bench.cases else generated(300, kind="depot")
    noon, start = _morning_and_noon(bench, day)
    rows, costs, seconds = [], [], []
    for limit in (_QUICK_S - 0.4, min(_LONG_S, bench.longest)):
        runs = [bench.solve(noon, "--start", start, "--now=11:00", "--time", limit, "--seed", s) for s in bench.seeds]
        costs.append(median(record["total_cost"] for _, record in runs))
        seconds.append(max(taken.seconds for taken, _ in runs))
        figures = (
            median(len(own) for own in lists)
            for lists in zip(*((r["start"]["moved"], r["unplanned"]) for _, r in runs), strict=True)
        )
        rows.append([f"{seconds[-1]:.1f} s", f"{costs[-1]:,.2f}", *(f"{figure:g}" for figure in figures), ""])
    over = above(*costs)
    rows[0][-1] = (
        f"{over:+.2f}%, of {_WITHIN}% in {_QUICK_S} s: {bench.judge(over <= _WITHIN and seconds[0] <= _QUICK_S)}"
    )
    return table((f"{day.name} at 11:00, the longest run", "cost", "orders moved", "unplanned", "target"), rows)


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

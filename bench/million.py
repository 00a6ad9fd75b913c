"""The stated limit: a million of the paper's orders, against a tenth as many."""

import shutil
from collections.abc import Callable
from itertools import pairwise

from bench.basics import opening_seconds
from bench.measure import Bench, generated, table
from bench.watched import Watched, figures_of_last_plan, watch

_SECONDS = 1200
_F1_OF_100_000 = 0.5190  # the target, in five minutes


def _has_first_plan(run: Watched) -> bool:
    """Once it is complete, the cost falls at under a tenth of the pace."""
    paces = [(a.cost - b.cost) / (b.seconds - a.seconds) for a, b in pairwise(run.points) if b.seconds > a.seconds + 2]
    return len(paces) > 1 and paces[-1] < 0.1 * max(paces)


def _longest_without_a_gain(run: Watched) -> float:
    gains = [later.seconds for earlier, later in pairwise(run.points) if later.cost < earlier.cost]
    return max(later - earlier for earlier, later in pairwise([0, *gains, run.points[-1].seconds]))


_MOMENTS: dict[str, Callable[[Watched], bool]] = {
    "while it reads": lambda run: run.seconds > 1,
    "in its first plan": lambda run: len(run.points) > 1,
    "just after that, with the most trucks to write": _has_first_plan,
}


def measure(bench: Bench) -> str:
    smaller, day = bench.medians(generated(100_000), 300), generated(1_000_000)
    limit = f"--time={min(_SECONDS, bench.longest):g}"
    run, record = watch(bench, day, "--threads=2", limit), figures_of_last_plan(bench)
    stall, writing, f1 = _longest_without_a_gain(run), run.seconds - run.points[-1].seconds, smaller["f1"]
    rows = [
        ("100,000 orders in 5 minutes: f1", f"{f1:.2%}", f"51.90%: {bench.judge(round(f1, 4) <= _F1_OF_100_000)}"),
        ("... gap", f"{smaller['gap']:.1f}%", ""),
        (
            f"a million in {run.seconds:.0f} s: f1",
            f"{record['f1']:.2%}",
            f"a point lower: {bench.judge(record['f1'] <= f1 - 0.01)}",
        ),
        ("... gap", f"{record['gap_percent']:.0f}%", ""),
        ("... memory", f"{run.megabytes:,.0f} MB", f"12 GB: {bench.judge(run.megabytes <= 12_288)}"),
        ("... longest time with no better plan", f"{stall:.0f} s", f"120 s: {bench.judge(stall <= 120)}"),
        ("... checking and writing at the end", f"{writing:.0f} s", f"60 s: {bench.judge(writing <= 60)}"),
    ]
    if chromium := shutil.which("chromium"):
        rows.append(
            ("... the report opens in", f"{opening_seconds(bench.out / 'plan' / 'report.html', chromium):.1f} s", "")
        )
    for moment, has_come in _MOMENTS.items():
        stopped = watch(bench, day, "--threads=2", limit, stop_when=has_come)
        seconds = stopped.seconds - (stopped.signalled or 0)
        written = "with a plan" if (bench.out / "plan" / "plan.json").exists() else "with no plan"
        rows.append(
            (f"exit after SIGTERM {moment}", f"{seconds:.0f} s, {written}", f"60 s: {bench.judge(seconds <= 60)}")
        )
    return table(("the paper's orders", "result", "target"), rows)

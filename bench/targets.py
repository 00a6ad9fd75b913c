"""Tables of days that each have a time, and a target for the cost or for the gap that the run reports."""

from collections.abc import Iterable
from dataclasses import replace
from typing import Any, NamedTuple

from bench.measure import Bench, Case, above, generated, table


class Target(NamedTuple):
    name: str | None  # of the reference day
    stand_in: tuple[int, str] | None  # the size and kind of a generated day, for when there are no reference days
    seconds: float
    above: float | None = None  # percent over the reference's cost, at most
    gap: float | None = None
    settings: dict[str, Any] | None = None
    megabytes: int = 4096


def _case(bench: Bench, target: Target) -> Case | None:
    if target.name and bench.cases:
        day = Case(target.name, bench.cases / target.name)
    elif target.stand_in:
        day = generated(target.stand_in[0], kind=target.stand_in[1])
    else:
        return None
    rules = (target.settings or {}).get("driver.rules")
    return replace(day, name=f"{day.name}, {rules}" if rules else day.name, settings=target.settings or {})


def _row(bench: Bench, day: Case, target: Target, run: dict[str, Any]) -> tuple[str, ...]:
    over = above(run["total_cost"], day.cost) if day.cost and not target.settings else None
    goals = {}
    if target.above is not None and over is not None:
        goals[f"cost {target.above:+g}%" if target.above else "the reference's cost"] = over <= target.above + 1e-9
    if target.gap is not None:
        goals[f"gap {target.gap:g}%" if target.gap else "proved"] = run["gap"] <= target.gap
    in_time = run["seconds"] <= target.seconds and run["megabytes"] <= target.megabytes
    return (
        day.name,
        f"{run['seconds']:.0f} s",
        f"{run['total_cost']:,.2f}",
        "" if over is None else f"{over:+.2f}%",
        "proved" if run["optimal"] else f"{run['gap']:.2f}%",
        f"{run['megabytes']:,.0f} MB",
        "; ".join(f"{goal} in {target.seconds:g} s: {bench.judge(met and in_time)}" for goal, met in goals.items()),
    )


def measure_targets(bench: Bench, targets: Iterable[Target]) -> str:
    days = ((day, target) for target in targets if (day := _case(bench, target)))
    rows = [_row(bench, day, target, bench.medians(day, target.seconds)) for day, target in days]
    return table(("day", "time", "cost", "against the reference", "gap", "memory", "target"), rows)

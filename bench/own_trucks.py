"""Days of own trucks with several loads, against their references and against one load a truck."""

from dataclasses import replace

from bench.measure import Bench, Case, above, generated, table

_DAYS = {"depot-300": (300, "depot"), "network-600": (600, "network"), "shuttle-1000": None}


def _case(bench: Bench, name: str) -> Case | None:
    if bench.cases:
        return Case(name, bench.cases / name)
    return generated(stand_in[0], kind=stand_in[1]) if (stand_in := _DAYS[name]) else None


def _row(bench: Bench, day: Case, seconds: int, other: float | None, words: str, percent: int) -> tuple[str, ...]:
    run = bench.medians(day, seconds)
    figures = day.name, f"{seconds} s", f"{run['trucks']:g}", f"{run['total_cost']:,.2f}", f"{run['gap']:.0f}%"
    if not other:
        return *figures, "", ""
    over = above(run["total_cost"], other)
    return *figures, f"{over:+.2f}% on {words}", f"{percent}%: {bench.judge(over <= percent)}"


def measure(bench: Bench) -> str:
    days = [day for name in _DAYS if (day := _case(bench, name))]
    rows = [_row(bench, day, 30, day.cost, "the reference", -1) for day in days]
    for day in days[:2]:
        legal = replace(day, name=f"{day.name}, eu", settings={"driver.rules": "eu"})
        nested = replace(day, name=f"{legal.name}, nested", settings={**legal.settings, "route.loading": "nested"})
        once = replace(bench, seeds=bench.seeds[:1])
        rows.append(_row(bench, legal, 60, once.medians(nested, 60)["total_cost"], "nested routes", -25))
    return table(("day", "time", "trucks", "cost", "gap", "against", "target"), rows)

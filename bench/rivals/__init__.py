"""Our colonies beside the exact method and OR-Tools: the same days, cores and clock."""

from dataclasses import replace
from statistics import median

from bench.measure import SEEDS, Bench, Case, above, generated, table, versions
from bench.rivals.plot import draw
from bench.rivals.race import Entry, race
from bench.rivals.routing import STATABLE

_OUR_SECONDS = 30


def _time_to(day: Case, goal: float | None, limits: tuple[float, ...], seed: int) -> float:
    """A run cools down toward its time limit, so the limit that the target allows is tried first."""
    for limit in limits:
        run = race("guided", day, limit, seed, goal)
        if run.proved if goal is None else run.cost <= goal:
            return run.seconds if goal is None else next(moment for moment, cost in run.course if cost <= goal)
    return float("inf")


def _contest(bench: Bench, day: Case, rival: str, seconds: int, sooner: int) -> tuple[list[str], dict[str, Entry]]:
    """`sooner` of 1 is a race to the proved optimum."""
    tries = [race(rival, day, seconds) for _ in (SEEDS if sooner == 1 else SEEDS[:1])]
    entries = {rival: sorted(tries, key=lambda entry: entry.seconds)[len(tries) // 2]}
    entries |= {name: race(name, day, min(seconds, _OUR_SECONDS)) for name in ("guided", "acs")}
    theirs, bound = entries[rival], entries["guided"].bound
    goal = None if sooner == 1 else theirs.cost
    ours = median(_time_to(day, goal, (seconds / sooner, _OUR_SECONDS), seed) for seed in SEEDS)
    given = theirs.seconds if theirs.proved else seconds

    def gap(entry: Entry) -> str:
        return "proved" if entry.proved else f"{above(entry.cost, bound):.2f}%" if bound else f"{entry.cost:,.0f}"

    return [
        day.name,
        f"{rival}: {gap(theirs)} after {given:.3g} s (held since {theirs.course[-1][0]:.3g} s)",
        f"{ours:.1f} s" if ours <= 2 * _OUR_SECONDS else f"not in {_OUR_SECONDS} s",
        f"{given / ours:.1f}×",
        f"{sooner}×",
        bench.judge(given >= sooner * ours),
        gap(entries["guided"]),
        gap(entries["acs"]),
    ], entries


def measure(bench: Bench) -> str:
    contests = (
        (generated(15_000), "exact", 300, 20),
        (generated(1500, 5), "exact", 150, 20),
        (generated(1500), "exact", 60, 1),
        (replace(generated(500), name="500 orders, reduced model", settings=STATABLE), "OR-Tools", 60, 30),
    )
    results = {contest[0].name: _contest(bench, *contest) for contest in contests}
    draw({name: entries for name, (_, entries) in results.items()}, bench.pictures / "rivals.png")
    header = ["day", "the rival, above the bound", "`guided` gets there in", "sooner", "target", ""]
    header += (f"`guided` in {_OUR_SECONDS} s", f"`acs` in {_OUR_SECONDS} s")
    return f"{table(header, (row for row, _ in results.values()))}\n\nWith {versions('ortools')}."

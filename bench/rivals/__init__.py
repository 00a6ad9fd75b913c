"""Our colony beside the exact method and OR-Tools: the same days, cores and budgets."""

from dataclasses import replace

from bench.measure import Bench, Case, above, generated, table, versions
from bench.rivals.plot import draw
from bench.rivals.race import Entry, race
from bench.rivals.routing import STATABLE

BUDGETS = (3, 10, 30, 100, 300)
Results = dict[int, Entry | None]  # by budget; None where no plan came in time


def _results(name: str, day: Case, budgets: list[int]) -> Results:
    """A run of its own for each budget, unless a smaller one has ended in a proof."""
    results: Results = {}
    for budget in budgets:
        results[budget] = next((entry for entry in results.values() if entry and entry.proved), None) or race(
            name, day, budget
        )
    return results


def _sooner(ours: Results, theirs: Results) -> str:
    """Between the first budgets at which each side has the cost that the worse of the two ends at."""
    ends = [min((entry.cost for entry in side.values() if entry), default=float("inf")) for side in (ours, theirs)]
    first = [min((b for b, e in side.items() if e and e.cost <= max(ends)), default=None) for side in (ours, theirs)]
    return f"{first[0]} s against {first[1]} s: {first[1] / first[0]:.3g}×" if first[0] and first[1] else ""


def measure(bench: Bench) -> str:
    contests = (
        (generated(15_000), "exact"),
        (generated(1500, 5), "exact"),
        (generated(1500), "exact"),
        (replace(generated(500), name="500 orders, reduced model", settings=STATABLE), "OR-Tools"),
    )
    budgets, rows, gaps = [budget for budget in BUDGETS if budget <= bench.longest], [], {}
    for day, rival in contests:
        sides = {name: _results(name, day, budgets) for name in ("guided", rival)}
        bound = max(entry.bound or 0 for entry in sides["guided"].values() if entry)
        gaps[day.name] = {name: {b: above(e.cost, bound) for b, e in side.items() if e} for name, side in sides.items()}
        for name, side in sides.items():
            cells = (
                "no plan"
                if not e
                else f"proved in {e.seconds:.1f} s"
                if e.proved
                else f"{gaps[day.name][name][b]:.2f}%"
                for b, e in side.items()
            )
            rows.append(
                (day.name, name, *cells, _sooner(*sides.values())) if name == "guided" else ("", name, *cells, "")
            )
    draw(gaps, bench.pictures / "rivals.png")
    header = ("cost above the bound", "", *(f"{budget} s" for budget in budgets), "first budget to one cost")
    return f"{table(header, rows)}\n\nWith {versions('ortools')}."

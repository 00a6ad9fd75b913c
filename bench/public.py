"""Large capacitated instances, and what a longer run buys. They are in the folder `large` of `--instances`."""

from dataclasses import replace
from statistics import fmean

from bench.measure import Bench, Case, above, table
from bench.rivals.instances import as_case_by_coordinates

_BELGIAN = ("Leuven1", "Antwerp1", "Brussels1", "Flanders1")
LONG_NIGHT = "X-n766-k71"


def large_case(bench: Bench, name: str) -> tuple[Case, float]:
    assert bench.instances
    return as_case_by_coordinates(bench.instances / "large" / f"{name}.vrp", bench.out / "instances" / name)


def _gap(bench: Bench, name: str, seconds: float) -> float:
    day, best = large_case(bench, name)
    return above(bench.medians(day, seconds)["total_cost"], best)


def measure(bench: Bench) -> str:
    if not bench.instances:
        print("Not measured: give a folder of .vrp and .sol files with --instances.")
        return ""

    def judged(name: str, run: str, gap: float, target: float) -> tuple[str, ...]:
        return name, run, f"{gap:.2f}%", f"{target:.2f}%: {bench.judge(gap <= target)}"

    once, run = replace(bench, seeds=bench.seeds[:1]), "100 s, one seed"
    gaps = {name: _gap(once, name, 100) for name in _BELGIAN}
    rows: list[tuple[str, ...]] = [(name, run, f"{gap:.2f}%", "") for name, gap in gaps.items()]
    rows += [
        judged("**mean**", run, fmean(gaps.values()), 0.5),
        judged("Leuven2, with routes of up to 105 stops", run, _gap(once, "Leuven2", 100), 0.8),
        judged(LONG_NIGHT, "30 s", _gap(bench, LONG_NIGHT, 30), 0.4),
        judged(LONG_NIGHT, "5 min", _gap(bench, LONG_NIGHT, 300), 0.15),
    ]
    return table(("instance", "run", "above the best known", "target"), rows)

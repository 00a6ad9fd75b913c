"""Public instances with several loads, in the folder `loads` of `--instances`, against three peers."""

from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path
from statistics import fmean

import gpu_aco
from bench.measure import Bench, Case, above, table, versions
from bench.rivals.peers import Result, by_or_tools_under_lifo, by_pyvrp, by_vroom
from bench.rivals.pickup_delivery import TRUCK_COST, Instance, as_case, as_plan, read_li_lim, read_multi_trip
from bench.vrplib_race import pyvrp_gap

_SECONDS = 30
_ANY_LOADING = ("lr104", "lrc1_2_3", "lr2_4_5", "lc1_4_9", "lr1_10_1", "lrc1_10_5", "lr2_10_5")
# With the trucks and km of a plain ruin and recreate, after 30 s on one core.
_LIFO = {
    "lr104": (10, 1152), "lrc1_2_3": (14, 3800), "lc1_4_9": (38, 9112), "lr2_4_5": (11, 16_783),
    "lr1_6_1": (70, 31_971), "lrc1_6_5": (51, 20_294),
}  # fmt: skip
_MULTI_TRIP = ("RC201R0.5", "C2_2_03R0.25", "R2_2_04R0.5", "RC2_2_05R0.75")
_ROUNDING = 0.5  # km, of the figures above

Plan = tuple[float, float]  # trucks and km


def _shown(plan: Plan | None) -> str:
    return f"{plan[0]:g} / {plan[1]:,.0f}" if plan else "no plan"


def _of_peer(result: Result) -> Plan | None:
    return result and (result[0], result[1] / 1000)


def _cost(plan: Plan | None) -> float:
    return TRUCK_COST * plan[0] + plan[1] if plan else float("inf")


def _published_cost(day: Case, routes: list[list[int]]) -> float:
    verdict = gpu_aco.check(day.read(), as_plan(routes))
    assert verdict.total_cost, verdict.violations[:1]
    return verdict.total_cost


def _race(bench: Bench, folder: Path, name: str, loading: str) -> tuple[Plan, Plan]:
    """The published plan, as our checker costs it, and ours."""
    label = name if loading == "any" else f"{name}-lifo"
    instance, routes = read_li_lim(folder / f"{name}.txt", folder / f"{label}.sol")
    day = as_case(instance, bench.out / "instances" / label, loading, is_counted=False)
    run = bench.medians(day, _SECONDS)
    published = len(routes), _published_cost(day, routes) - TRUCK_COST * len(routes)
    return published, (run["trucks"], run["total_cost"] - TRUCK_COST * run["trucks"])


def _peers(bench: Bench, folder: Path, *runs: tuple[Callable[[Instance, float], Result], str]) -> list[Plan | None]:
    instances = [read_li_lim(folder / f"{name}.txt", min(folder.glob(f"{name}*.sol")))[0] for _, name in runs]
    with ProcessPoolExecutor(2) as cores:
        jobs = [
            cores.submit(peer, own, min(_SECONDS, bench.longest))
            for (peer, _), own in zip(runs, instances, strict=True)
        ]
        return [_of_peer(job.result()) for job in jobs]


def _any_loading(bench: Bench, folder: Path) -> str:
    rows, extra_trucks, gaps = [], 0.0, []
    for name in _ANY_LOADING:
        best, ours = _race(bench, folder, name, "any")
        peers = _peers(bench, folder, (by_pyvrp, name), (by_vroom, name))
        is_ahead = all(_cost(ours) <= _cost(peer) + 0.01 * ours[0] for peer in peers)  # each truck is rounded to cents
        rows.append((name, *map(_shown, (best, ours, *peers)), f"behind neither: {bench.judge(is_ahead)}"))
        extra_trucks += ours[0] - best[0]
        gaps += [above(ours[1], best[1])] if ours[0] == best[0] else []
    rows.append(
        ("**trucks above the best known**", "", f"{extra_trucks:g}", "", "", f"1: {bench.judge(extra_trucks <= 1)}")
    )
    rows.append(
        ("**km, where trucks are equal**", "", f"{fmean(gaps):+.2f}%", "", "", f"1%: {bench.judge(fmean(gaps) <= 1)}")
    )
    return table(("any loading: trucks / km", "best known", "gpu-aco", "PyVRP", "VROOM", "target"), rows)


def _under_lifo(bench: Bench, folder: Path) -> str:
    rows, peers = [], _peers(bench, folder, *((by_or_tools_under_lifo, name) for name in _LIFO))
    for (name, plain), peer in zip(_LIFO.items(), peers, strict=True):
        published, ours = _race(bench, folder, name, "lifo")
        is_met = _cost(ours) < _cost(published) and _cost(ours) <= _cost(plain) + _ROUNDING
        rows.append((name, *map(_shown, (published, plain, ours, peer)), bench.judge(is_met)))
    return table(("LIFO: trucks / km", "published", "plain ruin and recreate", "gpu-aco", "OR-Tools", "target"), rows)


def _multi_trip(bench: Bench, folder: Path) -> str:
    paths, ours = [folder / f"{name}.vrp" for name in _MULTI_TRIP], []
    for path in paths:
        instance, routes = read_multi_trip(path)
        run = bench.medians(day := as_case(instance, bench.out / "instances" / path.stem, "lifo", True), _SECONDS)
        ours.append(float("inf") if run["unplanned"] else above(run["total_cost"], _published_cost(day, routes)))
    with ProcessPoolExecutor(2) as cores:
        theirs = list(cores.map(pyvrp_gap, paths, [1] * len(paths), [min(_SECONDS, bench.longest)] * len(paths)))
    rows = [(name, f"{a:.2f}%", f"{b:.2f}%", "") for name, a, b in zip(_MULTI_TRIP, ours, theirs, strict=True)]
    verdict = bench.judge(fmean(ours) <= fmean(theirs) / 2)
    rows.append(("**mean**", f"{fmean(ours):.2f}%", f"{fmean(theirs):.2f}%", f"half of PyVRP's: {verdict}"))
    return table(("several trips: above the best known", "gpu-aco", "PyVRP", "target"), rows)


def measure(bench: Bench) -> str:
    if not bench.instances:
        print("Not measured: give a folder of instances with --instances.")
        return ""
    tables = (part(bench, bench.instances / "loads") for part in (_any_loading, _under_lifo, _multi_trip))
    return "\n\n".join([*tables, f"With {versions('pyvrp', 'pyvroom', 'ortools')}."])

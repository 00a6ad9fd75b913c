"""The paper's Tables 1 and 2, from the sweep files in this folder, beside its own figures."""

from pathlib import Path
from typing import Any

import pandas

import gpu_aco
from bench.measure import Bench, generated, table

_HERE = Path(__file__).parent
_SIZES = (100, 200, 500, 1000, 1500)
_MEASURES = ("f1", "f2", "f3", "f4")
_WINDOWS = {(0, 0): "0", (2, 0): "2P", (0, 2): "2D", (2, 2): "2PD"}
_SOURCES = ("paper", "acs", "guided")


def _figures(bench: Bench) -> Any:
    """In percent, by orders, variant and source; a column for each measure's max, min and mean."""
    roads, windows = (gpu_aco.sweep(_HERE / f"{name}.toml", bench.out / name) for name in ("table1", "table2"))
    shifts = zip(windows["windows.pickups_earlier_h"], windows["windows.deliveries_earlier_h"], strict=True)
    runs = pandas.concat(
        [roads.assign(variant=roads["colony.roads"]), windows.assign(variant=[_WINDOWS[s] for s in shifts])]
    )
    if (runs.status != "ok").any():
        raise RuntimeError(runs.message[runs.status != "ok"].iloc[0])
    keys = [runs.case.astype(int), runs.variant, runs["colony.algorithm"]]
    ours = 100 * runs.groupby(keys)[list(_MEASURES)].agg(["max", "min", "mean"])
    theirs = pandas.read_csv(_HERE / "published.csv", comment="#", dtype={"variant": str}).assign(source="paper")
    theirs = theirs.set_index(["orders", "variant", "source"]).set_axis(ours.columns, axis=1)
    return pandas.concat([theirs, ours]).sort_index()


def _table(figures: Any, heading: str, variants: tuple[str, ...]) -> str:
    rows = [
        (
            f"{orders:,}",
            variant,
            source,
            *(" / ".join(f"{x:.1f}" for x in row[measure]) for measure in _MEASURES),
        )
        for orders in _SIZES
        for variant in variants
        for source in _SOURCES
        for row in [figures.loc[orders, variant, source]]
    ]
    return table(("orders", heading, "source", *(f"{m}: max / min / mean" for m in _MEASURES)), rows)


def measure(bench: Bench) -> str:
    for orders in _SIZES:
        generated(orders)
    figures = _figures(bench)
    f1 = figures["f1", "mean"].unstack(1)
    findings = {
        "roads after beats before": f1["after"] < f1["before"],
        "2PD is the best of the windows": f1["2PD"] < f1[["0", "2P", "2D"]].min(axis=1),
        "2P beats 2D": f1["2P"] < f1["2D"],
    }

    def sizes(holds: Any, source: str) -> str:
        found = [f"{orders:,}" for orders in _SIZES if holds[orders, source]]
        return "all" if len(found) == len(_SIZES) else "; ".join(found) or "none"

    rows = ((name, *(sizes(holds, source) for source in _SOURCES)) for name, holds in findings.items())
    return "\n\n".join(
        [
            table(("sizes at which, by mean f1,", *_SOURCES), rows),
            "### Table 1: roads",
            _table(figures, "roads", ("after", "before")),
            "### Table 2: windows",
            _table(figures, "windows", tuple(_WINDOWS.values())),
        ]
    )

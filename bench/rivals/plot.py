"""Cost against time, a panel for each day."""

from pathlib import Path

from bench.measure import above
from bench.rivals.race import Entry

_COLOURS = {"guided": "#1d5fa8", "acs": "#8a949e", "exact": "#b8431a", "OR-Tools": "#c98a00"}


def draw(days: dict[str, dict[str, Entry]], path: Path) -> None:
    from matplotlib.figure import Figure

    figure = Figure(figsize=(10, 6.5), layout="constrained")
    for panel, (day, entries) in zip(figure.subplots(2, 2).flat, days.items(), strict=True):
        bound = entries["guided"].bound or min(entry.cost for entry in entries.values())
        for name, entry in entries.items():
            moments, costs = zip(*entry.course, (entry.seconds, entry.cost), strict=True)
            gaps = [above(cost, bound) for cost in costs]
            panel.step(moments, gaps, "-o", where="post", label=name, color=_COLOURS[name], markevery=[-1], ms=4)
        panel.set_yscale("symlog", linthresh=0.1)
        panel.set(title=day, xscale="log", xlabel="seconds", ylabel="% above the bound", ylim=(-0.01, 200))
        panel.xaxis.set_major_formatter("{x:g}")
        panel.yaxis.set_major_formatter("{x:g}")
        panel.tick_params(which="minor", labelbottom=False)
        panel.grid(alpha=0.3)
        panel.legend()
    figure.savefig(path, dpi=90)

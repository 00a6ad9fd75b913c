"""Cost against budget, a panel for each day."""

from pathlib import Path

_COLOURS = {"guided": "#1d5fa8", "exact": "#b8431a", "OR-Tools": "#c98a00"}


def draw(days: dict[str, dict[str, dict[int, float]]], path: Path) -> None:
    from matplotlib.figure import Figure

    figure = Figure(figsize=(10, 6.5), layout="constrained")
    for panel, (day, sides) in zip(figure.subplots(2, 2).flat, days.items(), strict=True):
        for name, gaps in sides.items():
            panel.plot(list(gaps), list(gaps.values()), "-o", label=name, color=_COLOURS[name], ms=4)
        panel.set_yscale("symlog", linthresh=0.1)
        panel.set(title=day, xscale="log", xlabel="budget in seconds", ylabel="% above the bound", ylim=(-0.01, 200))
        panel.set_xticks(sorted(set().union(*sides.values())))
        panel.xaxis.set_major_formatter("{x:g}")
        panel.yaxis.set_major_formatter("{x:g}")
        panel.tick_params(which="minor", labelbottom=False)
        panel.grid(alpha=0.3)
        panel.legend()
    figure.savefig(path, dpi=90)

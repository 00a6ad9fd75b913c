"""Make the docs' tables, the plot and the README's headline figures from stored results.

Each stands in its page between `<!-- bench NAME -->` and `<!-- end -->`.
"""

import math
import re
from collections import defaultdict
from collections.abc import Callable, Iterator
from pathlib import Path
from statistics import fmean

from bench.gpu.plot import draw
from bench.instances import SETS
from bench.measure import ROOT, table
from bench.runs import Data
from bench.sections import ablation, belgian, counts, days, million, paper, public, week
from bench.sections.public import percent

Results = dict[str, Data]  # by section

PLOT = "docs/cost_against_time.svg"
_PAGES = ("README.md", "docs/benchmarks.md", "docs/gpu.md", "docs/paper.md")
_BLOCK = re.compile(r"(<!-- bench (\w+) -->\n).*?(<!-- end -->)", re.DOTALL)
_RACED = [name for name in SETS if name != "belgian"]
_SHOWN: dict[str, Callable[[Data], str]] = {
    "belgian": belgian.show,
    "days": days.show,
    "week": week.show,
    "million": million.show,
    "ablation": ablation.show,
    "counts": counts.show,
    "paper": paper.show,
}
_LOOSE_GAP = 10  # percent. A larger reported gap says little about a plan.
_NOT_MEASURED = "This has not been measured yet."


def _credits(results: Results, sections: list[str]) -> str:
    """Sections that were measured under the same conditions share a sentence."""
    commands = defaultdict(list)
    for section in sections:
        data = results[section]
        software = ", ".join(filter(None, (data["versions"], data.get("peer"))))
        commands[data["flags"], f"at commit {data['commit']}: {data['machine']}, {software}."].append(section)
    sentences = [
        f"`{' '.join(['python -m bench', *names, *flags.split()])}` {conditions}"
        for (flags, conditions), names in commands.items()
    ]
    return f"<sub>{' '.join(sentences)}</sub>"


def _raced(results: Results) -> list[Data]:
    return [results[name] for name in _RACED if name in results]


def _losses(results: Results) -> Iterator[tuple[str, str]]:
    for data in _raced(results):
        if lost := [race for race in public.races_of(data) if race.is_lost]:
            figures = (f"{race.instance} ({percent(race.ours)} against {percent(race.theirs)})" for race in lost)
            yield f"{data['title']}, against PyVRP", ", ".join(figures)
    if "belgian" in results:
        behind = [
            f"{name} ({percent(gap)} against {percent(belgian.FILO2[name][0])})"
            for name, gap in belgian.gaps_of(results["belgian"]).items()
            if name in belgian.FILO2 and gap > belgian.FILO2[name][0] + public.TIE
        ]
        if behind:
            yield "Belgian days, against FILO2's figures", ", ".join(behind)
    if loose := _loose_bounds(results):
        yield f"The lower bound, where it leaves over {_LOOSE_GAP}%", "; ".join(loose)


def _loose_bounds(results: Results) -> list[str]:
    runs = days.middle_runs(results["days"]) if "days" in results else {}
    loose = {name: run for name, run in runs.items() if run["gap_percent"] is None or run["gap_percent"] > _LOOSE_GAP}
    return [f"{name} ({days.reported_gap(run)})" for name, run in loose.items()]


def _headline_rows(results: Results) -> Iterator[tuple[str, str]]:
    for data in _raced(results):
        _, count, ours, theirs, score, missing = public.summary(data)
        result = f"{ours} against PyVRP's {theirs}; we win / tie / lose {score}"
        instances = "one instance" if count == 1 else f"{count} instances"
        note = "" if missing == "none" else f"; no plan from {missing}"
        yield f"{data['title']}: {instances}, {data['seconds']:g} s", result + note
    if data := results.get("belgian", {}):
        sizes = [own["orders"] for own in data["instances"].values()]
        mean = fmean(belgian.gaps_of(data).values())
        result = f"{percent(mean)} on average" if math.isfinite(mean) else "Some have no plan."
        yield f"Belgian days of {min(sizes):,} to {max(sizes):,} orders, {data['seconds']:g} s", result


def _span(data: Data, variant: str) -> str:
    rises = ablation.rises(data, variant)
    return f"{min(rises):+z.2f}% to {max(rises):+z.2f}%"


def _headline_sentences(results: Results) -> Iterator[str]:
    if "days" in results:
        runs = days.middle_runs(results["days"])
        gaps = "; ".join(f"{name} ({days.reported_gap(run)})" for name, run in runs.items())
        yield f"**The gap between plan and lower bound** depends on the kind of generated day: {gaps}."
    if data := results.get("ablation"):
        yield (
            "**What each part earns.** With no ruin and recreate, the cost changes by "
            f"{_span(data, ablation.NO_RUIN)}, depending on the day. Without set partitioning's duals and ejection "
            f"chains it changes by {_span(data, ablation.NO_PARTITIONING)}, and with no pheromone by "
            f"{_span(data, ablation.NO_PHEROMONE)}."
        )
    if data := results.get("million"):
        minutes = data["seconds"] / 60
        yield f"**Size.** A million orders took {minutes:.0f} minutes and {data['megabytes']:,} MB, on two cores."
    if "counts" in results:
        speed = counts.speed_up(results["counts"])
        yield f"**A GPU.** By a model, an A100 runs {speed} as many ants a second as two CPU cores."


def _headline(results: Results) -> str:
    parts = []
    if rows := list(_headline_rows(results)):
        parts.append(table(("public instances, on one core", "above the best known: mean / median"), rows))
    parts.append("\n".join(f"- {sentence}" for sentence in _headline_sentences(results)))
    return "\n\n".join(filter(None, parts))


def _blocks(results: Results) -> dict[str, str]:
    blocks = {"headline": _headline(results)}
    for name, show in _SHOWN.items():
        if name in results:
            blocks[name] = f"{show(results[name])}\n\n{_credits(results, [name])}"
    if raced := [name for name in _RACED if name in results]:
        blocks["public"] = f"{public.show(*_raced(results))}\n\n{_credits(results, raced)}"
    if losses := list(_losses(results)):
        blocks["losses"] = table(("where", "result"), losses)
    if "days" in results:
        blocks["plot"] = f"![The best plan's cost against time, for each day]({Path(PLOT).name})"
    return blocks


def _plot(data: Data) -> str:
    """A day whose run had no time for a curve gets no panel."""
    curves = {name: [run["curve"] for run in day["runs"] if run["curve"]] for name, day in data["days"].items()}
    return draw({name: {"CPU": own} for name, own in curves.items() if own})


def pages(results: Results) -> dict[str, str]:
    """The text that each file should have, by its path in the repository."""
    blocks = _blocks(results)

    def filled(block: re.Match[str]) -> str:
        return f"{block[1]}{blocks.get(block[2]) or _NOT_MEASURED}\n{block[3]}"

    texts = {path: _BLOCK.sub(filled, (ROOT / path).read_text("utf-8")) for path in _PAGES}
    if "days" in results:
        texts[PLOT] = _plot(results["days"])
    return texts


def write_pages(results: Results) -> None:
    for path, text in pages(results).items():
        (ROOT / path).write_text(text, "utf-8")

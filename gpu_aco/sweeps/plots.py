"""A sweep's plots, as HTML that needs no script. Each has a row for a label, and marks along one scale."""

from collections.abc import Sequence
from html import escape
from typing import NamedTuple


class Row(NamedTuple):
    label: str
    middle: float
    span: tuple[float, float] | None  # drawn as a bar
    dots: Sequence[float]
    tone: str  # a class of the style sheet


def plot(rows: Sequence[Row], reference: float | None, form: str, description: str) -> str:
    """`reference` gets a line through all rows, and `form` spells the figures of the scale."""
    values = [value for row in rows for value in (row.middle, *(row.span or ()), *row.dots)]
    values += [] if reference is None else [reference]
    margin = (max(values) - min(values)) / 20 or 1
    low, high = min(values) - margin, max(values) + margin

    def x(value: float) -> str:
        return f"{100 * (value - low) / (high - low):.2f}%"

    lines = []
    for row in rows:
        marks = (
            [] if reference is None else [f'<line class="reference" x1="{x(reference)}" x2="{x(reference)}" y2="22"/>']
        )
        if row.span:
            marks.append(f'<line class="span" x1="{x(row.span[0])}" x2="{x(row.span[1])}" y1="11" y2="11"/>')
        marks += [f'<circle class="seed" cx="{x(dot)}" cy="11" r="3"/>' for dot in row.dots]
        marks.append(f'<circle cx="{x(row.middle)}" cy="11" r="4.5"><title>{row.middle:{form}}</title></circle>')
        lines.append(f'<span>{escape(row.label)}</span><svg class="{row.tone}" height="22">{"".join(marks)}</svg>')
    ticks = (
        f'<text x="{100 * share:g}%" y="14" text-anchor="{anchor}">{low + share * (high - low):{form}}</text>'
        for share, anchor in ((0, "start"), (0.5, "middle"), (1, "end"))
    )
    axis = f'<span></span><svg height="20">{"".join(ticks)}</svg>'
    return f'<div class="plot" role="img" aria-label="{escape(description)}">{"".join(lines)}{axis}</div>'

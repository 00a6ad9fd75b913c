"""A label is a driver's state at some point of a route, and the steps that change it. Twin of `labels.cuh`.

After Goel (2009, 2010). A label stands for a family of timelines: all since the last rest may still be
put off by up to `slack`, by making that rest longer.
"""

from typing import Any, NamedTuple

from cpu_fallback.bundles import DRIVE, IDLE, LABELS, REST, SERVICE, STRETCH, Stops
from cpu_fallback.native import device
from cpu_fallback.route.rules import PER_HOUR

FOREVER = 1 << 30


class Label(NamedTuple):
    time: int
    slack: int
    duty: int  # since the last rest
    driven: int  # since the last rest
    run: int  # driving since the last break
    strain: int  # eu: work since the last break. us: what the time since the last driving lacks of a break.
    slope: int  # what lateness costs for each second by which it is put off
    cost: int  # cents x PER_HOUR, as is `late`
    late: int
    rests: int
    span: int  # since the start
    lead: int  # the first so much of the slack moves the start too, and adds nothing to the span
    note: int


class Notes(NamedTuple):
    """Where the steps are written down, if a timeline is wanted and not only its cost."""

    words: Any
    room: int


@device
def noted(notes: Notes, parent: int, activity: int, seconds: int) -> int:
    if not notes.room:
        return 0
    number = notes.words[0] = notes.words[0] + 1
    if number <= notes.room:
        notes.words[3 * number], notes.words[3 * number + 1], notes.words[3 * number + 2] = parent, activity, seconds
    return number


@device
def with_note(notes: Notes, a: Label, activity: int, seconds: int) -> Label:
    return Label(
        a.time, a.slack, a.duty, a.driven, a.run, a.strain, a.slope, a.cost, a.late, a.rests, a.span, a.lead,
        noted(notes, a.note, activity, seconds),
    )  # fmt: skip


@device
def fresh() -> Label:
    return Label(-FOREVER // 2, FOREVER, 0, 0, 0, 0, 0, 0, 0, 0, 0, FOREVER, 0)


@device
def driven(law: Stops, notes: Notes, a: Label, seconds: int) -> Label:
    return Label(
        a.time + seconds, a.slack, a.duty + seconds, a.driven + seconds, a.run + seconds,
        law.pause if law.american else a.strain + seconds, a.slope, a.cost, a.late, a.rests, a.span + seconds, a.lead,
        noted(notes, a.note, DRIVE, seconds),
    )  # fmt: skip


@device
def rested(law: Stops, notes: Notes, a: Label) -> Label:
    return Label(
        a.time + law.rest, FOREVER, 0, 0, 0, 0, 0, a.cost + law.rest_cost * PER_HOUR, a.late, a.rests + 1,
        a.span + law.rest, 0 if a.slope else a.lead, noted(notes, a.note, REST, law.rest),
    )  # fmt: skip


@device
def idled(law: Stops, notes: Notes, a: Label, seconds: int) -> Label:
    """A whole period that is shorter than a rest."""
    strain = max(0, a.strain - seconds) if law.american else 0 if seconds >= law.pause else a.strain
    return Label(
        a.time + seconds, a.slack, a.duty + seconds, a.driven, a.run if strain else 0, strain, a.slope,
        a.cost + law.wait_rate * seconds, a.late, a.rests, a.span + seconds, a.lead,
        noted(notes, a.note, IDLE, seconds),
    )  # fmt: skip


@device
def put_off(notes: Notes, a: Label, seconds: int) -> Label:
    longer = max(0, seconds - a.lead)
    return Label(
        a.time + seconds, a.slack - seconds, a.duty, a.driven, a.run, a.strain, a.slope, a.cost + a.slope * seconds,
        a.late + a.slope * seconds, a.rests, a.span + longer, max(0, a.lead - seconds),
        noted(notes, a.note, STRETCH, longer),
    )  # fmt: skip


@device
def served(law: Stops, notes: Notes, a: Label, seconds: int, until: int, rate: int, due: int) -> Label:
    """Service starts now, and could start as late as `until`. `rate` is 0 unless it is past `due`."""
    strain = max(0, a.strain - seconds) if law.american else a.strain + seconds
    slack, late = min(a.slack, until - a.time), rate * (a.time - due)
    return Label(
        a.time + seconds, slack, a.duty + seconds, a.driven, a.run if strain else 0, strain, a.slope + rate,
        a.cost + late, a.late + late, a.rests, a.span + seconds, min(a.lead, slack),
        noted(notes, a.note, SERVICE, seconds),
    )  # fmt: skip


@device
def _catching_up(law: Stops, a: Label, seconds: int) -> int:
    """At most what it costs to be so much later: by the slack, and then by waiting."""
    return a.slope * min(seconds, a.slack) + max(law.wait_rate, a.slope) * max(0, seconds - a.slack)


@device
def beats(law: Stops, a: Label, b: Label, spans_matter: bool) -> bool:
    """Whether `a` can do all that any timeline of `b` can, at no more cost."""
    ahead = b.time - a.time
    if (ahead < 0) | (a.cost > b.cost) | (a.driven > b.driven) | (a.run > b.run) | (a.strain > b.strain):
        return False
    if spans_matter and (a.span > b.span or a.time - a.span + a.lead < b.time - b.span + b.lead):
        return False
    return (
        a.duty + max(0, ahead + b.slack - a.slack) <= b.duty
        and a.cost + _catching_up(law, a, ahead) <= b.cost
        and a.cost + _catching_up(law, a, ahead + b.slack) <= b.cost + b.slope * b.slack
    )


@device
def admit(law: Stops, labels: Any, count: int, new: Label, spans_matter: bool) -> int:
    """Returns the new count; one more than LABELS if a label had to go for lack of room."""
    for place in range(count):
        if beats(law, labels[place], new, spans_matter):
            return count
    kept = dearest = 0
    for place in range(count):
        if not beats(law, new, labels[place], spans_matter):
            labels[kept] = labels[place]
            dearest = kept if labels[kept].cost > labels[dearest].cost else dearest
            kept += 1
    if kept < LABELS:
        labels[kept] = new
    elif new.cost < labels[dearest].cost:
        labels[dearest] = new
    return kept + 1

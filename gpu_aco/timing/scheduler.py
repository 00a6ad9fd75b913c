"""Ask the scheduler's kernel for one route's timeline."""

from collections.abc import Callable, Sequence
from functools import cache
from typing import NamedTuple

import numpy as np

from cpu_fallback.bundles import AHEAD, DRIVE, MAX_CALLS, REST, SERVICE, STRETCH, Tracing
from cpu_fallback.edition import WITH_LEGAL_HOURS
from gpu_aco.backends.base import Backend
from gpu_aco.backends.cpu.backend import CpuBackend
from gpu_aco.model.progress import log
from gpu_aco.model.rules import NO_LIMIT, Rules
from gpu_aco.timing.stops import stops_bundle

Row = tuple[str, int, int]  # an activity, with its start and end
_NOTES = 1 << 13


class Call(NamedTuple):
    leg: int  # seconds of driving to it
    service: int
    openings: list[tuple[int, int]]  # within its window
    due: int
    late_rate: int


def compile_scheduler(say: Callable[[str], None]) -> float:
    """Returns the seconds that it took."""
    backend = CpuBackend(1, say)
    return backend.compile_seconds + backend.use(WITH_LEGAL_HOURS)


@cache
def _backend() -> Backend:
    backend = CpuBackend(1, log)
    backend.use(WITH_LEGAL_HOURS)
    return backend


def _spells(notes: np.ndarray) -> list[list[int]]:
    """Each activity with its seconds, from the chain of notes that ends in the best label."""
    steps, number = [], int(notes[1])
    while number:
        number, *step = notes[3 * number : 3 * number + 3].tolist()
        steps.append(step)
    spells: list[list[int]] = []
    moved = 0
    for activity, seconds in reversed(steps):
        if activity == STRETCH:
            next((spell for spell in reversed(spells) if spell[0] == REST), [REST, 0])[1] += seconds
        elif activity == AHEAD:
            spells[-1][1] -= 1
            spells, moved = [*spells, [AHEAD, seconds], [DRIVE, 1]], seconds
        elif seconds or activity == SERVICE:
            spells, moved = [*spells, [activity, seconds - moved]], 0
    return spells


def find_timeline(rules: Rules, calls: Sequence[Call], home: int, span: int | None) -> list[Row] | None:
    """A cheapest one. Its idle rows are all called `wait`."""
    if len(calls) > MAX_CALLS or not all(call.openings for call in calls):
        return None
    backend, origin, rows, moments = _backend(), calls[0].openings[0][0], [], list[tuple[int, int]]()
    for call in calls:
        window = call.openings[0][0] - origin, call.openings[-1][1] - origin
        due = call.due - origin if call.late_rate else 0
        rows.append((0, *window, call.service, due, len(moments), len(moments) + len(call.openings)))
        moments += call.openings
    tables = (np.zeros((1, 3)), np.array(rows), np.array([c.late_rate for c in calls]), np.ravel(moments) - origin)
    stops, room = stops_bundle(backend, rules, True, *tables), _NOTES
    listed = np.array([(place, call.leg, call.service) for place, call in enumerate(calls)], np.int32).flatten()
    while True:
        notes = np.empty(3 * room + 3, np.int32)
        backend.launch("trace_route", 1, stops, Tracing(listed, notes, room, len(calls), home, span or NO_LIMIT))
        if notes[1] < 0:
            return None
        if notes[0] <= room:
            break
        room = int(notes[0])
    spells = _spells(notes)
    timeline, moment = list[Row](), origin + int(notes[2]) - sum(seconds for _, seconds in spells)
    for activity, seconds in spells:
        name, start = {DRIVE: "drive", SERVICE: "service"}.get(activity, "wait"), moment
        moment += seconds
        if timeline and name == timeline[-1][0] != "service":
            start = timeline.pop()[1]
        timeline.append((name, start, moment))
    return timeline

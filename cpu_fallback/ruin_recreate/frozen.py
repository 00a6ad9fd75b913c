"""How a frozen subproblem is read. `structs/ruin_recreate.py` declares it. Twin of `frozen.cuh`."""

from typing import Any, NamedTuple

from cpu_fallback.intrinsics import device, view
from cpu_fallback.structs.ruin_recreate import TAKES_NO_ORDER, AntWorkspace, Route, Subproblem, WaveJob


class RouteView(NamedTuple):
    """The three parts of a frozen route or of a draft, so that one function serves both."""

    route: Route
    positions: Any  # its own
    segments: Any  # per member


@device
def frozen_view(job: WaveJob, sub: Subproblem, number: int) -> RouteView:
    stride = job.max_route_size + 1
    return RouteView(sub.routes[number], view(sub.positions, number * stride, stride), sub.segments)


@device
def draft_view(job: WaveJob, own: AntWorkspace, draft: int) -> RouteView:
    stride = job.max_route_size + 1
    return RouteView(own.drafts[draft], view(own.positions, draft * stride, stride), own.segments)


@device
def load_of(job: WaveJob, route: Route) -> int:
    return route.totals.size if 0 < route.size < job.max_route_size else TAKES_NO_ORDER

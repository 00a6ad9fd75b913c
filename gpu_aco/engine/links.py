"""Plans as linked lists of orders, on the host and on the device."""

from typing import NamedTuple

import numpy as np

from cpu_fallback.bundles import Blending, Links
from gpu_aco.backends.base import Backend, Launch
from gpu_aco.engine.device_day import DeviceDay


class HostLinks(NamedTuple):
    """The host's copy of a `Links` bundle."""

    truck: np.ndarray
    next: np.ndarray
    saving: np.ndarray

    @classmethod
    def lone(cls, count: int) -> "HostLinks":
        return cls(np.arange(count, dtype=np.int32), np.full(count, -1, np.int32), np.zeros(count, np.int64))

    def put(self, route: list[int], saving: int, counted: int = -1) -> None:
        self.truck[route], self.next[route], self.saving[route] = route[0], [*route[1:], -2 - counted], 0
        self.saving[route[0]] = saving

    def routes(self) -> list[list[int]]:
        following, routes = self.next.tolist(), []
        for order in np.flatnonzero(self.truck == np.arange(len(self.truck))).tolist():
            routes.append([order])
            while (order := following[order]) >= 0:
                routes[-1].append(order)
        return routes

    def left_out(self, day: DeviceDay) -> int:
        """The orders that are on no truck, and have no other way."""
        if not day.stranded:
            return 0
        return int(((day.lone == day.stranded) & (np.bincount(self.truck)[self.truck] == 1) & (self.saving == 0)).sum())


def links_of(day: DeviceDay, routes: list[list[int]], counted: list[int] | None = None) -> HostLinks:
    """From feasible routes in the engine's numbers, each with its counted type or -1.

    One that costs more than its orders do on no route is split.
    """
    links, kinds = HostLinks.lone(day.count), counted or [-1] * len(routes)
    for kind in set(kinds):
        own = [route for route, other in zip(routes, kinds, strict=True) if other == kind and (route[1:] or kind >= 0)]
        for route, cost in zip(own, day.costs(own, kind).tolist() if own else [], strict=True):
            if 0 <= cost <= (lone := int(day.lone[route].sum())) - (len(route) == 1):
                links.put(route, lone - cost, kind)
    return links


def upload_plan(backend: Backend, links: HostLinks) -> Links:
    return Links(*map(backend.upload, links))


def side_by_side(backend: Backend, orders: int, count: int) -> tuple[Links, list[Links]]:
    """So many plans of lone orders in one bundle, and each by itself."""
    whole = upload_plan(backend, HostLinks(*(np.tile(array, count) for array in HostLinks.lone(orders))))
    return whole, [Links(*(array[low : low + orders] for array in whole)) for low in range(0, count * orders, orders)]


def download_plan(backend: Backend, plan: Links) -> HostLinks:
    return HostLinks(*map(backend.download, plan))


def copy_plan(backend: Backend, target: Links, source: Links) -> None:
    for to, of in zip(target, source, strict=True):
        backend.copy(to, of)


class Blender:
    """Two plans differ in separate patches. The best plan takes each patch from whichever is cheaper.

    Where trucks are counted, a plan is `indivisible`.
    """

    def __init__(self, backend: Backend, count: int, indivisible: bool) -> None:
        self._backend, self._count, self._indivisible = backend, count, indivisible
        self.lone = upload_plan(backend, HostLinks.lone(count))
        self._job = Blending(backend.empty(count, "int32"), backend.empty(count, "int64"), backend.empty(1, "int32"))

    def blend(self, best: Links, other: Links) -> None:
        backend, job = self._backend, self._job
        backend.copy(job.label, self.lone.truck)
        link = Launch("link_plans", self._count, (best, other, job))
        if self._indivisible:
            backend.fill(job.label, 0)
        while not self._indivisible:
            backend.repeat(7, link)
            backend.fill(job.changed, 0)
            backend.repeat(1, link)
            if not backend.read(job.changed, 0):
                break
        backend.fill(job.lead, 0)
        backend.repeat(1, link._replace(kernel="compare_plans"), link._replace(kernel="blend_plans"))

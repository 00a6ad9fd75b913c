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

    def dissolve_losing_trucks(self, day: DeviceDay) -> None:
        """Those that cost more than their orders do on no route, unless one of those would be left out."""
        is_needed = np.bincount(self.truck, day.needs_truck)[self.truck] > 0
        orders = np.flatnonzero((self.saving[self.truck] < 0) & ~is_needed)
        self.truck[orders], self.next[orders], self.saving[orders] = orders, -1, 0

    def is_left_out(self, day: DeviceDay) -> np.ndarray:
        """Per order, whether it is on no truck, and has no other way."""
        return day.needs_truck & (np.bincount(self.truck)[self.truck] == 1) & (self.saving == 0) & (self.next == -1)

    def left_out(self, day: DeviceDay) -> int:
        return int(self.is_left_out(day).sum()) if day.stranded else 0


def links_of(day: DeviceDay, routes: list[list[int]], counted: list[int] | None = None) -> HostLinks:
    """From feasible routes in the engine's numbers, each with its counted type or -1.

    One that costs more than its orders do on no route is split, unless that would leave one of them out.
    """
    links, kinds = HostLinks.lone(day.count), counted or [-1] * len(routes)
    needs_truck = day.needs_truck
    for kind in set(kinds):
        own = [route for route, other in zip(routes, kinds, strict=True) if other == kind and (route[1:] or kind >= 0)]
        for route, cost in zip(own, day.costs(own, kind).cost.tolist() if own else [], strict=True):
            lone = int(day.lone[route].sum())
            if cost >= 0 and (cost <= lone - (len(route) == 1) or needs_truck[route].any()):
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
    """Two plans differ in separate patches. The best plan takes each patch from whichever is better.

    Where trucks are counted, a plan is taken whole or not at all.
    """

    def __init__(self, day: DeviceDay) -> None:
        self._backend, self._count, self._indivisible = day.backend, day.count, bool(day.counted)
        backend = day.backend
        self.lone = upload_plan(backend, HostLinks.lone(day.count))
        self._job = Blending(
            label=backend.empty(day.count, "int32"),
            lead=backend.empty(day.count, "int64"),
            changed=backend.empty(1, "int32"),
            needs_truck=backend.upload(day.needs_truck.astype(np.int32)),
            ships=backend.full(day.count, "int32"),
            may_leave_out=int(day.stranded > 0),
        )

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
        if job.may_leave_out:
            backend.fill(job.ships, 0)
        backend.repeat(1, link._replace(kernel="compare_plans"), link._replace(kernel="blend_plans"))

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

    def put(self, route: list[int], saving: int) -> None:
        self.truck[route], self.next[route], self.saving[route] = route[0], [*route[1:], -1], 0
        self.saving[route[0]] = saving

    def routes(self) -> list[list[int]]:
        following, routes = self.next.tolist(), []
        for order in np.flatnonzero(self.truck == np.arange(len(self.truck))).tolist():
            routes.append([order])
            while (order := following[order]) >= 0:
                routes[-1].append(order)
        return routes


def links_of(day: DeviceDay, routes: list[list[int]]) -> HostLinks:
    """From feasible routes in the engine's numbers. One that costs more than its orders alone is split."""
    links = HostLinks.lone(day.count)
    if shared := [route for route in routes if len(route) > 1]:
        for route, cost in zip(shared, day.costs(shared).tolist(), strict=True):
            if 0 <= cost <= (lone := int(day.lone[route].sum())):
                links.put(route, lone - cost)
    return links


def upload_plan(backend: Backend, links: HostLinks) -> Links:
    return Links(*map(backend.upload, links))


def download_plan(backend: Backend, plan: Links) -> HostLinks:
    return HostLinks(*map(backend.download, plan))


def copy_plan(backend: Backend, target: Links, source: Links) -> None:
    for to, of in zip(target, source, strict=True):
        backend.copy(to, of)


class Blender:
    """Two plans differ in separate patches. The best plan takes each patch from whichever is cheaper."""

    def __init__(self, backend: Backend, count: int) -> None:
        self._backend, self._count = backend, count
        self.lone = upload_plan(backend, HostLinks.lone(count))
        self._job = Blending(backend.empty(count, "int32"), backend.empty(count, "int64"), backend.empty(1, "int32"))

    def blend(self, best: Links, other: Links) -> None:
        backend, job = self._backend, self._job
        backend.copy(job.label, self.lone.truck)
        link = Launch("link_plans", self._count, (best, other, job))
        while True:
            backend.repeat(7, link)
            backend.fill(job.changed, 0)
            backend.repeat(1, link)
            if not backend.read(job.changed, 0):
                break
        backend.fill(job.lead, 0)
        backend.repeat(1, link._replace(kernel="compare_plans"), link._replace(kernel="blend_plans"))

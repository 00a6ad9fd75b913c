"""Close the gap with HiGHS, over the routes that could still be in a cheaper plan.

Under safe prices a plan costs the bound plus its routes' reduced costs, none negative. So a route
whose own reduced cost reaches the gap is in no cheaper plan. What is left often falls apart into
separate patches, each with a smaller gap of its own.
"""

from collections.abc import Callable
from typing import Any

import numpy as np

from cpu_fallback.bundles import Routes
from gpu_aco.bound.highs import Highs
from gpu_aco.engine.links import HostLinks


class Proof:
    """`links` and `bound` improve patch by patch, so an interrupted proof keeps what it has done."""

    def __init__(self, listed: Routes, lone: np.ndarray, price: np.ndarray, links: HostLinks) -> None:
        self.links, self.bound = HostLinks(*(array.copy() for array in links)), int(price.sum())
        self._held, self._slack = links, lone - price  # an order's reduced cost alone
        self._listed = listed
        self._route_of = np.repeat(np.arange(len(listed.size)), listed.size)
        reduced = np.zeros(len(listed.size), np.int64)
        np.add.at(reduced, self._route_of, self._slack[listed.orders])
        reduced -= listed.saving
        self._live = np.ones(len(reduced), bool)
        while True:
            self._label = self._patches()
            self._gap = np.zeros(len(lone), np.int64)
            np.add.at(self._gap, self._label, self._slack - links.saving)
            live = self._live & (reduced < self._gap[self._label[listed.orders[listed.start]]])
            if live.sum() == self._live.sum():
                break
            self._live = live

    def _patches(self) -> np.ndarray:
        """Label each order with the least order that live routes and the plan connect it to."""
        listed, used = self._listed, self._live[self._route_of]
        label = np.arange(len(self._slack))
        a = np.concatenate([label, listed.orders[used]])
        b = np.concatenate([self._held.truck, listed.orders[listed.start][self._route_of[used]]])
        while (label[a] != label[b]).any():
            np.minimum.at(label, np.maximum(label[a], label[b]), np.minimum(label[a], label[b]))
            while (label[label] != label).any():
                label = label[label]
        return label

    def _columns(self) -> dict[int, dict[frozenset[int], tuple[int, list[int]]]]:
        """Per patch with a gap: the saving and sequence of each set, the plan's own first."""
        listed, orders = self._listed, self._listed.orders.tolist()
        routes = [(int(self._held.saving[route[0]]), route) for route in self._held.routes() if len(route) > 1]
        for live in np.flatnonzero(self._live).tolist():
            start = listed.start[live]
            routes.append((int(listed.saving[live]), orders[start : start + listed.size[live]]))
        patches: dict[int, dict[frozenset[int], tuple[int, list[int]]]] = {}
        for saving, route in routes:
            if self._gap[patch := int(self._label[route[0]])] > 0:
                known = patches.setdefault(patch, {})
                if saving > known.get(frozenset(route), (-1,))[0]:
                    known[frozenset(route)] = saving, route
        return patches

    def _problem(self, orders: np.ndarray, columns: list[tuple[int, list[int]]]) -> dict[str, Any]:
        members = np.concatenate([route for _, route in columns])
        truck, sizes = self._held.truck, np.bincount(self._held.truck)
        return {
            "orders": len(orders),
            "saving": [saving for saving, _ in columns],
            "start": np.cumsum([0, *(len(route) for _, route in columns)]).tolist(),
            "members": np.searchsorted(orders, members).tolist(),
            "taken": [float(sizes[truck[r[0]]] == len(r) and (truck[r] == truck[r[0]]).all()) for _, r in columns],
        }

    def run(self, highs: Highs, nodes: int | None, go_on: Callable[[], bool]) -> None:
        patches = sorted(self._columns().items(), key=lambda patch: (len(patch[1]), patch[0]))
        self.bound += int(self._gap.sum() - sum(self._gap[patch] for patch, _ in patches))  # lone orders only
        if not patches:
            return
        tasks = [(np.flatnonzero(self._label == patch), list(columns.values())) for patch, columns in patches]
        for answer in highs.answers([self._problem(*task) for task in tasks], nodes, go_on):
            orders, columns = tasks[answer["number"]]
            self._take(orders, [columns[column] for column in answer["taken"]])
            if answer["optimal"]:
                self.bound += int((self._slack[orders] - self.links.saving[orders]).sum())

    def _take(self, orders: np.ndarray, routes: list[tuple[int, list[int]]]) -> None:
        links, placed = self.links, [order for _, route in routes for order in route]
        if sum(saving for saving, _ in routes) > links.saving[orders].sum() and len(set(placed)) == len(placed):
            links.truck[orders], links.next[orders], links.saving[orders] = orders, -1, 0
            for saving, route in routes:
                links.put(route, saving)

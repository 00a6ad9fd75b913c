"""The proof where trucks are counted or orders are left out: one problem, with a column per route and type."""

from collections.abc import Callable
from typing import Any

import numpy as np

from cpu_fallback.bundles import Routes
from gpu_aco.bound.highs import Highs
from gpu_aco.engine.device_day import DeviceDay
from gpu_aco.engine.links import HostLinks


class FleetProof:
    """`listed` has every route of several orders that could be in a better plan."""

    def __init__(self, day: DeviceDay, listed: Routes, bound: int, links: HostLinks, tick: Callable[[], None]) -> None:
        self._day, self.links, self.bound, self.is_complete = day, links, bound, False
        orders, spans = listed.orders.tolist(), zip(listed.start.tolist(), listed.size.tolist(), strict=True)
        routes = [route for route in links.routes() if route[1:]] + [orders[low : low + size] for low, size in spans]
        routes += [[order] for order in range(day.count * (day.host.rules.min_orders == 1))]
        best: dict[tuple[frozenset[int], int], tuple[int, list[int], int]] = {}
        self._is_sure, needs_truck = True, day.needs_truck
        savings = [int(day.lone[route].sum()) for route in routes]  # before the route's own cost
        ships_more = [bool(needs_truck[route].any()) for route in routes]  # such a route may be worth any cost
        for kind in range(-1, len(day.counted)) if routes else ():
            tick()
            costs = day.costs(routes, kind, tick)
            self._is_sure &= bool((costs.cost == costs.floor).all())
            for place in np.flatnonzero(costs.cost >= 0).tolist():
                key, saving = (frozenset(routes[place]), kind), savings[place] - int(costs.cost[place])
                if (saving > 0 or ships_more[place]) and (key not in best or saving > best[key][0]):
                    best[key] = saving, routes[place], kind
        self._columns = list(best.values())

    def _problem(self) -> dict[str, Any]:
        """Shipping an order is made worth more than any plan can cost."""
        day, columns, links = self._day, self._columns, self.links
        is_stranded = day.needs_truck
        dearest = np.where(is_stranded, 0, day.lone)  # per order, the most that it adds to any plan's cost
        for saving, route, _ in columns:
            dearest[route] = np.maximum(dearest[route], -((saving - int(day.lone[route].sum())) // len(route)))
        premium = max(0, int(dearest.sum()) + 1 - day.stranded)
        held = {(frozenset(route), -2 - int(links.next[route[-1]])) for route in links.routes()}
        rows = [route + [day.count + kind] * (kind >= 0) for _, route, kind in columns]
        return {
            "orders": day.count,
            "trucks": day.spare.tolist(),
            "saving": [saving + premium * int(is_stranded[route].sum()) for saving, route, _ in columns],
            "start": np.cumsum([0, *map(len, rows)]).tolist(),
            "members": [row for own in rows for row in own],
            "taken": [float((frozenset(route), kind) in held) for _, route, kind in columns],
        }

    def run(self, highs: Highs, nodes: int | None, go_on: Callable[[], bool]) -> None:
        nothing: list[dict[str, Any]] = [{"taken": [], "optimal": True}]
        for answer in highs.answers([self._problem()], nodes, go_on) if self._columns else nothing:
            self.links = HostLinks.lone(self._day.count)
            for saving, route, kind in (self._columns[column] for column in answer["taken"]):
                self.links.put(route, saving, kind)
            if answer["optimal"] and self._is_sure:
                self.bound, self.is_complete = self._day.lone_cost - int(self.links.saving.sum()), True

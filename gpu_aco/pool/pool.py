"""The pool: the cheapest known sequence for each of many sets of orders, and its offers by order."""

from cpu_fallback.bundles import Links, Listing, Offers, Prices, Ranking, Sorting
from gpu_aco.backends.base import Array, Backend
from gpu_aco.engine.route_list import RouteList, slots


class Pool(RouteList):
    def __init__(self, backend: Backend, orders: int) -> None:
        super().__init__(backend)
        self.orders = orders
        self._spare = RouteList(backend)

    def keep_only(self, keep: Array, keys: Array | None = None) -> None:
        spare = self._spare
        spare.clear()
        spare.append(self.routes, keep, keys)
        self.routes, spare.routes = spare.routes, self.routes
        self.count, self.stops = spare.count, spare.stops

    def add_plan(self, plan: Links, width: int) -> None:
        out = slots(self._backend, self.orders, width)
        self._backend.launch("list_plan", self.orders, plan, out, Listing(width))
        self.append_filled(out, self.orders)

    def drop_doubles(self) -> None:
        backend = self._backend
        keys, sets, keep = (backend.space(name, self.count, "int64") for name in ("keys", "sets", "keep"))
        job = Sorting(keys, sets, keep, self.count)
        backend.launch("hash_routes", self.count, self.routes, job)
        backend.sort(job.keys)
        backend.launch("drop_doubles", self.count, self.routes, job)
        self.keep_only(job.keep, job.keys)

    def _rank(self, prices: Prices, by_length: int, most: int = 0, threshold: int = 0) -> Ranking:
        backend = self._backend
        keys, keep = backend.space("keys", self.stops, "int64"), backend.space("keep", self.count, "int64")
        job = Ranking(keys, keep, self.stops, by_length, most, threshold)
        backend.launch("key_offers", self.count, self.routes, prices, job)
        backend.sort(keys)
        return job

    def flag_best(self, prices: Prices, most: int, threshold: int) -> Array:
        """Flags for the routes with flow, and for each order's `most` best under the threshold."""
        job = self._rank(prices, 0, most, threshold)
        self._backend.launch("keep_offers", self.orders, self.routes, job, candidates=most)
        return job.keep

    def offers(self, prices: Prices, fear: int = 0, ceiling: int = 0) -> Offers:
        """Valid until any pool's next call. Only with a `fear` are they scored for focused ants."""
        backend, scored = self._backend, int(fear > 0)
        job = self._rank(prices, scored)
        sizes = (self.orders + 1, self.orders, self.stops, *[self.stops * scored] * 4)
        arrays = [
            backend.space(f"offer {name}", size, "int32") for name, size in zip(Offers._fields, sizes, strict=False)
        ]
        offers = Offers._make([*arrays, self.orders, fear, ceiling])
        backend.launch("fill_offers", self.orders, self.routes, prices, job, offers, candidates=self.degree)
        return offers

    @property
    def degree(self) -> float:
        return self.stops / self.orders

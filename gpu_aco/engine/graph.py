"""Build the successor graph on the device, within a number of edges."""

from collections.abc import Callable

import numpy as np

from cpu_fallback.bundles import BINS, PADDING, Graph, Pairing
from gpu_aco.backends.base import Launch
from gpu_aco.engine.device_day import DeviceDay

_LOOK_FURTHER = 16  # an order looks at this many times its share of the edges before it gives up
_PAIRS_PER_LAUNCH = 8_000_000  # at worst, so that the clock and signals are seen in time
_SAMPLE_RUN = 4  # neighbouring orders
_ORDERS_PER_RUN = 2000  # on a large day
_MOST_SAMPLED = 20_000  # pairs of one order
_PROBE = 8192  # orders


def _cap(grades: np.ndarray, most_edges: int) -> np.ndarray:
    """Give all orders one cap that fits the budget, and keep each one's best grades."""
    degrees = grades.sum(axis=1)
    low, high = 0, int(degrees.max())
    while low < high:
        middle = (low + high + 1) // 2
        low, high = (middle, high) if np.minimum(degrees, middle).sum() <= most_edges else (low, middle - 1)
    return np.diff(np.minimum(np.cumsum(grades, axis=1), low), axis=1, prepend=0).astype(np.int32)


def _count_pairs(day: DeviceDay, limit: int, spans: list[tuple[int, int]]) -> int:
    """Of the orders in those spans, each of which stops looking at the limit."""
    backend = day.backend
    grades, nothing = backend.full(day.count * BINS, "int32"), backend.full(day.count + 1, "int32")
    world = (day.arrays, day.places, day.index, Graph(*[nothing] * len(Graph._fields)))
    backend.repeat(1, *(Launch("pair_orders", count, (*world, Pairing(grades, low, limit, 0))) for low, count in spans))
    return int(backend.download(grades).sum())


def expected_edges(day: DeviceDay, tick: Callable[[], None]) -> int:
    """From a sample. It is 0 only if no two orders can share a truck."""
    if day.width < 2:
        return 0
    runs = max(16, day.count // _ORDERS_PER_RUN) if day.count > 16 * _SAMPLE_RUN else 1
    spans = [(day.count * run // runs, _SAMPLE_RUN if runs > 1 else day.count) for run in range(runs)]
    found = _count_pairs(day, min(day.count, _MOST_SAMPLED), spans) * day.count // sum(count for _, count in spans)
    for low in range(0, day.count if runs > 1 else 0, _PROBE):
        tick()
        if found := found or _count_pairs(day, 1, [(low, min(_PROBE, day.count - low))]):
            break
    return found


class Successors:
    """`capped` says that some pairs were left out, so that no search of this graph gives a bound."""

    def __init__(
        self, day: DeviceDay, most_edges: int, tick: Callable[[], None], most_pairs: int | None = None
    ) -> None:
        """`most_pairs` is how many it has time to look at."""
        self._day, backend = day, day.backend
        self._most_edges, self._limit = most_edges, self._limit_for(most_edges, most_pairs)
        self._grades = backend.empty(day.count * BINS, "int32")
        self._walk(Graph(*[backend.full(day.count + 1, "int32")] * len(Graph._fields)), 0, tick)
        grades = backend.download(self._grades).reshape(-1, BINS)
        self.capped = bool(grades.sum() > most_edges or grades.sum(axis=1).max() >= self._limit)
        if self.capped:
            grades = _cap(grades, most_edges)
            backend.write(self._grades, grades.ravel())
        self.start = np.concatenate([[0], np.cumsum(grades.sum(axis=1))])
        self.edges = int(self.start[-1])
        columns = [backend.empty(self.edges + PADDING, "int32") for _ in Graph._fields[1:]]
        for column in columns:
            backend.fill(column[self.edges :], 0)
        self.graph = Graph(backend.upload(self.start.astype(np.int32)), *columns)
        self._walk(self.graph, 1, tick)
        self.degree = self.edges / day.count

    @property
    def capping(self) -> str:
        return f"The successor graph is capped at {self.edges:,} edges. Raise colony.memory_mb, or the time, for more."

    def suits(self, most_edges: int, most_pairs: int | None) -> bool:
        """Whether building it again within those limits would give the same graph."""
        limit = self._limit_for(most_edges, most_pairs)
        if self.capped:
            return (most_edges, limit) == (self._most_edges, self._limit)
        return self.edges <= most_edges and np.diff(self.start).max() < limit

    def _limit_for(self, most_edges: int, most_pairs: int | None) -> int:
        pairs = min(_LOOK_FURTHER * most_edges, most_pairs or 1 << 62)
        return min(self._day.count, max(64, pairs // self._day.count))

    def _walk(self, graph: Graph, fill: int, tick: Callable[[], None]) -> None:
        day = self._day
        batch = max(day.backend.width, _PAIRS_PER_LAUNCH // self._limit)
        for offset in range(0, day.count, batch):
            tick()
            job = Pairing(self._grades, offset, self._limit, fill)
            day.backend.launch(
                "pair_orders", min(batch, day.count - offset), day.arrays, day.places, day.index, graph, job
            )

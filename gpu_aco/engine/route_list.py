"""A list of routes on the device that grows as needed."""

from cpu_fallback.bundles import Copying, Routes, Sorting
from gpu_aco.backends.base import Array, Backend

_DTYPES = ("int32", "int32", "int32", "int64", "int32")


def slots(backend: Backend, count: int, width: int) -> Routes:
    """Working room for routes that ants hand in, `width` orders each."""
    sizes = (count, count, count * width, count, count)
    return Routes(*(backend.space(f"slot {n}", s, d) for n, s, d in zip(Routes._fields, sizes, _DTYPES, strict=True)))


class RouteList:
    def __init__(self, backend: Backend) -> None:
        self._backend = backend
        self.routes = Routes(*(backend.empty(1, dtype) for dtype in _DTYPES))
        self.count = self.stops = 0  # routes, and their orders in all

    def clear(self) -> None:
        self.count = self.stops = 0

    def used(self) -> Routes:
        sizes = (self.count, self.count, self.stops, self.count, self.count)
        return Routes(*(array[:size] for array, size in zip(self.routes, sizes, strict=True)))

    def grow_to(self, count: int, stops: int) -> None:
        arrays = list(self.routes)
        for place, (used, size) in enumerate(zip(self.used(), (count, count, stops, count, count), strict=True)):
            if len(arrays[place]) < size:
                arrays[place] = self._backend.empty(size + size // 2, _DTYPES[place])
                self._backend.copy(arrays[place][: len(used)], used)
        self.routes, self.count, self.stops = Routes(*arrays), count, stops

    def append(self, source: Routes, keep: Array, keys: Array | None = None) -> None:
        """Add the routes flagged in `keep`, which this uses up; in the order of `keys` if given."""
        if not len(keep):
            return
        self._backend.scan(keep)
        count, stops = divmod(self._backend.read(keep, len(keep) - 1), 1 << 32)
        job = Copying(keep if keys is None else keys, keep, int(keys is not None), self.count, self.stops)
        self.grow_to(self.count + count, self.stops + stops)
        self._backend.launch("copy_routes", len(keep), source, self.routes, job)

    def append_filled(self, source: Routes, count: int) -> None:
        """Add those of the first `count` slots that hold a route."""
        keep = self._backend.space("keep", count, "int64")
        self._backend.launch("flag_routes", count, source, Sorting(keep, keep, keep, count))
        self.append(source, keep)

"""A backend that runs launches on the CPU and on CUDA from the same memory, and compares what they leave."""

from collections import Counter

import numpy as np

from gpu_aco.backends.cpu.backend import CpuBackend

# Notes that an ant keeps for itself: the twins may leave different remains beyond what is handed in.
_NOTES = {("focus", "touched"), ("focus", "taken"), ("rebuild", "desk"), ("extend_walks", "labels")}


def _owner(array):
    return array if array.base is None else _owner(array.base)


class Twins(CpuBackend):
    def __init__(self, cuda, most=6):
        super().__init__(1, print)
        self.cuda, self.most, self.seen, self.compared = cuda, most, Counter(), Counter()

    def use(self, variant, poll=lambda: None):
        self.cuda.use(variant)
        return super().use(variant)

    def empty(self, count, dtype):
        return np.full(count, -0x5A5A5A5B, dtype)

    def repeat(self, times, *launches):
        for launch in launches * times:
            self.seen[launch.kernel] += 1
            turn = self.seen[launch.kernel]
            if launch.items and (turn <= self.most or turn.bit_count() == 1):
                self._compare(launch)
            else:
                super().repeat(1, launch)

    def _compare(self, launch):
        copies = {}

        def mirrored(value):
            if not isinstance(value, np.ndarray):
                return value
            owner = _owner(value)
            if id(owner) not in copies:
                copies[id(owner)] = self.cuda.upload(owner)
            low = (value.ctypes.data - owner.ctypes.data) // max(1, owner.strides[0])
            return copies[id(owner)][low : low + len(value)]

        bundles = tuple(type(bundle)(*map(mirrored, bundle)) for bundle in launch.bundles)
        # A label may hop further in one launch or another; only where they settle is fixed.
        times = launch.items if launch.kernel == "link_plans" else 1
        self.cuda.repeat(min(times, 64), launch._replace(bundles=bundles))
        super().repeat(min(times, 64), launch)
        if launch.kernel == "search_routes" and (job := launch.bundles[-1]).visits[0] > job.launch_limit:
            assert self.cuda.read(bundles[-1].visits, 0) > job.launch_limit  # both gave up, wherever they were
            return
        for on_host, on_device in zip(launch.bundles, bundles, strict=True):
            for name, ours, theirs in zip(on_host._fields, on_host, on_device, strict=True):
                if isinstance(ours, np.ndarray) and (launch.kernel, name) not in _NOTES:
                    where = f"{launch.kernel}: {type(on_host).__name__}.{name} differs"
                    np.testing.assert_array_equal(self.cuda.download(theirs), ours, where)
        self.compared[launch.kernel] += 1

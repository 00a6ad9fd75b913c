"""A backend that runs launches on the CPU and on CUDA from the same memory, and compares what they leave."""

from collections import Counter

import numpy as np

from cpu_fallback.structs.fields import is_workspace
from gpu_aco.backends.cpu.backend import CpuBackend

# Notes that an ant keeps for itself: the twins may leave different remains beyond what is handed in.
_NOTES = {("ejection_chain", "ejected"), ("ejection_chain", "inserted"), ("extend_ng_labels", "labels")}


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

        structs = tuple(type(struct)(*map(mirrored, struct)) for struct in launch.arguments)
        # A label may hop further in one launch or another; only where they settle is fixed.
        times = launch.items if launch.kernel == "find_components" else 1
        self.cuda.repeat(min(times, 64), launch._replace(arguments=structs))
        super().repeat(min(times, 64), launch)
        if launch.kernel == "enumerate_routes" and (job := launch.arguments[-1]).visits[0] > job.launch_limit:
            assert self.cuda.read(structs[-1].visits, 0) > job.launch_limit  # both gave up, wherever they were
            return
        for on_host, on_device in zip(launch.arguments, structs, strict=True):
            for name, ours, theirs in zip(on_host._fields, on_host, on_device, strict=True):
                if (
                    isinstance(ours, np.ndarray)
                    and (launch.kernel, name) not in _NOTES
                    and not is_workspace(type(on_host))
                ):
                    where = f"{launch.kernel}: {type(on_host).__name__}.{name} differs"
                    np.testing.assert_array_equal(self.cuda.download(theirs), ours, where)
        self.compared[launch.kernel] += 1

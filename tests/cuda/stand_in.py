"""A strict stand-in for the CuPy calls that the CUDA backend makes, with the emulator as its device.

`python -m tests.cuda.stand_in '{"fail_at": 500}' solve ...` runs the command line on it.
"""

import ctypes
import json
import os
import signal
import sys
import threading
import time
import weakref
from types import SimpleNamespace

import numpy as np

from cpu_fallback.variant import VARIANTS
from gpu_aco.backends.cuda.source import OPTIONS, cuda_source
from tests.cuda.emulator import emulator_for
from tests.cuda.ptx import Runner


class CUDARuntimeError(RuntimeError):
    __module__ = "cupy_backends.cuda.api.runtime"


class OutOfMemoryError(MemoryError):
    __module__ = "cupy.cuda.memory"


class Gpu:
    """`fail_at` is the launch from which the device is lost; `largest` the most bytes of one array.

    The flavours "plain" and "sanitized" run on the emulator, and "ptx" and "timed ptx" on the PTX runner.
    """

    def __init__(
        self,
        order="forward",
        flavour="plain",
        source=None,
        fail_at=None,
        largest=1 << 40,
        devices=1,
        signals_while_compiling=False,
    ):
        self.flavour, self.emulators = flavour, []
        self.emulator = self.emulator_of(source or cuda_source())
        self.order, self.fail_at, self.largest, self.devices = order, fail_at, largest, devices
        self.launches = self.allocations = self.refusals = 0
        self.used_device, self.signals_while_compiling = None, signals_while_compiling
        self.stream = SimpleNamespace(captured=None)
        self.cupy = _module(self)

    def emulator_of(self, source):
        is_ptx = self.flavour.endswith("ptx")
        self.emulators.append(Runner(source, self.flavour != "ptx") if is_ptx else emulator_for(source, self.flavour))
        return self.emulators[-1]

    def check(self):
        if self.fail_at is not None and self.launches >= self.fail_at:
            raise CUDARuntimeError("cudaErrorLaunchFailure: unspecified launch failure")
        assert self.stream.captured is None, "only launches may be captured"

    def launch(self, emulator, *call):
        if self.stream.captured is not None:
            self.stream.captured.append((emulator, *call))
            return
        self.check()
        self.launches += 1
        emulator.launch(*call, self.order)

    def allocate(self, shape, dtype):
        self.check()
        size = int(np.prod(shape)) * np.dtype(dtype).itemsize
        if size > self.largest:
            self.refusals += 1
            raise OutOfMemoryError(f"Out of memory allocating {size:,} bytes")
        self.allocations += 1
        address = self.emulator.library.allocate(size)
        memory = (ctypes.c_char * size).from_address(address)
        weakref.finalize(memory, self.emulator.library.release, address)
        return ndarray(self, np.frombuffer(memory, dtype).reshape(shape))


class ndarray:  # CuPy's name
    """The host can learn its shape and address, and nothing of its contents but through `get`."""

    def __init__(self, gpu, memory):
        self._gpu, self._memory = gpu, memory
        self.dtype, self.shape, self.nbytes = memory.dtype, memory.shape, memory.nbytes
        self.flags = SimpleNamespace(c_contiguous=memory.flags.c_contiguous)
        self.data = SimpleNamespace(ptr=memory.ctypes.data)

    def _refuse(self, *_, **__):
        raise TypeError("the host cannot read device memory")

    __array__ = __iter__ = __bool__ = __int__ = __eq__ = _refuse

    def _on_device(self):
        self._gpu.check()
        return self._memory

    def __len__(self):
        return len(self._memory)

    def __getitem__(self, key):
        return ndarray(self._gpu, self._memory[key]) if isinstance(key, slice) else self._refuse()

    def get(self):
        return self._on_device().copy()

    def set(self, arr, *, stream=None):
        assert type(arr) is np.ndarray and (arr.dtype, arr.shape) == (self.dtype, self.shape)
        (self._memory if stream else self._on_device())[...] = arr

    def fill(self, value):
        self._on_device().fill(value)

    def sort(self):
        self._on_device().sort()


def _module(gpu):
    def empty(shape, dtype):
        return gpu.allocate(shape, dtype)

    def asarray(a):
        (array := gpu.allocate(a.shape, a.dtype)).set(a)
        return array

    def copyto(dst, src):
        assert (dst.dtype, dst.shape) == (src.dtype, src.shape)
        dst._on_device()[...] = src._on_device()

    def cumsum(a, *, out):
        np.cumsum(a._on_device(), out=out._on_device())

    class RawKernel:
        def __init__(self, emulator, name):
            self.emulator, self.name = emulator, name
            emulator.entry(name)

        def __call__(self, grid, block, args, *, shared_mem):
            assert type(args) is tuple and all(type(each) is np.ndarray and each.size == 1 for each in args)
            gpu.launch(self.emulator, self.name, *grid, *block, shared_mem, [each.tobytes() for each in args])

    class RawModule:
        def __init__(self, *, code, options):
            assert code in map(cuda_source, VARIANTS) and options == OPTIONS and gpu.used_device is not None
            if gpu.signals_while_compiling:  # and the compiler then never ends
                os.kill(os.getpid(), signal.SIGTERM)
                threading.Event().wait()
            self.emulator = gpu.emulator if code == cuda_source() else gpu.emulator_of(code)

        def get_function(self, name):
            return RawKernel(self.emulator, name)

    class Device:
        def __init__(self, device):
            self.number = range(gpu.devices)[device]

        def use(self):
            gpu.used_device = self.number

    class Graph:
        def __init__(self, *calls):
            self.calls = calls

        def launch(self, stream):
            assert stream is gpu.stream
            for call in self.calls:
                gpu.launch(*call)

    class Stream:
        def __init__(self, *, non_blocking):
            self.captured, self.capturable = None, non_blocking

        def use(self):
            gpu.stream = self

        def begin_capture(self):
            gpu.check()
            assert self is gpu.stream and self.capturable
            self.captured = []

        def end_capture(self):
            graph, self.captured = Graph(*self.captured), None
            return graph

        def synchronize(self):
            gpu.check()

    class Event:
        def record(self):
            self.moment = time.perf_counter()

        def synchronize(self):
            gpu.check()

    class MemoryPool:
        def free_bytes(self):
            return 0

        def free_all_blocks(self):
            gpu.check()

    Stream(non_blocking=False).use()
    runtime = SimpleNamespace(
        CUDARuntimeError=CUDARuntimeError,
        getDeviceCount=lambda: gpu.devices,
        getDeviceProperties=lambda device: {
            "name": b"Emulator",
            "multiProcessorCount": 1,
            "major": 8,
            "minor": 0,
            "totalGlobalMem": 1 << 32,
        },
        memGetInfo=lambda: (1 << 32, 1 << 32),
    )
    cuda = SimpleNamespace(
        runtime=runtime,
        nvrtc=SimpleNamespace(getVersion=lambda: (12, 9)),
        Device=Device,
        Stream=Stream,
        Event=Event,
        Graph=Graph,
        get_current_stream=lambda: gpu.stream,
        get_elapsed_time=lambda start_event, end_event: 1000 * (end_event.moment - start_event.moment),
    )
    cupy = type(sys)("cupy")
    vars(cupy).update(
        cuda=cuda,
        ndarray=ndarray,
        empty=empty,
        asarray=asarray,
        copyto=copyto,
        cumsum=cumsum,
        RawModule=RawModule,
        RawKernel=RawKernel,
        get_default_memory_pool=lambda: MemoryPool(),
    )
    cuda.MemoryPool = MemoryPool
    return cupy


if __name__ == "__main__":
    from gpu_aco.cli.main import main

    sys.modules["cupy"] = Gpu(**json.loads(sys.argv[1])).cupy
    sys.exit(main(sys.argv[2:]))

"""Build CUDA source with the host's compiler, and launch its kernels on emulated warps."""

import ctypes
import hashlib
import re
import subprocess
import tempfile
from collections import defaultdict
from functools import cache
from pathlib import Path

import filelock
import numpy as np

HERE = Path(__file__).parent
BUILDS = HERE.parents[2] / "build" / "emulator"
ORDERS = ("forward", "backward", "shuffled")
_SANITIZERS = ["-O1", "-fsanitize=address,undefined", "-fno-sanitize-recover=all"]
# The flags of the kernels, and of the runtime.
_FLAGS = {
    "plain": (["-O1"], ["-O2"]),
    "sanitized": (_SANITIZERS, ["-O1"]),
    "counting": (["-O2", "-fsanitize=thread"], ["-O2", "-DCOUNTING"]),
}


class LaunchFault(Exception):
    pass


def _compile(*arguments):
    common = ["g++", "-std=c++17", "-fPIC", "-ffp-contract=off", "-fno-strict-aliasing", f"-I{HERE}"]
    done = subprocess.run([*common, *map(str, arguments)], capture_output=True, text=True)
    assert done.returncode == 0, done.stderr


def _built(name, make):
    BUILDS.mkdir(parents=True, exist_ok=True)
    with filelock.FileLock(BUILDS / f"{name}.lock"):
        if not (BUILDS / name).exists():
            with tempfile.TemporaryDirectory(dir=BUILDS) as folder:
                make(Path(folder), Path(folder, name))
                Path(folder, name).replace(BUILDS / name)
    return BUILDS / name


def build(source, flavour):
    own = b"".join(path.read_bytes() for path in sorted(HERE.glob("*.*")))
    kernel_flags, runtime_flags = _FLAGS[flavour]
    runtime = _built(
        f"{flavour}-{hashlib.sha256(own).hexdigest()[:16]}.o",
        lambda _, target: _compile(*runtime_flags, "-c", HERE / "warps.cpp", "-o", target),
    )

    def link(folder, target):
        names = re.findall(r"^(?:KERNEL|extern .C. __global__ void) (\w+)\(", source, re.MULTILINE)
        entries = "".join(f"\nENTRY({name})" for name in names)
        (folder / "kernels.cpp").write_text(f'#include "device.h"\n{source}{entries}\n')
        _compile(*kernel_flags, "-c", folder / "kernels.cpp", "-o", folder / "kernels.o")
        libraries = _SANITIZERS if flavour == "sanitized" else []
        _compile("-shared", "-Wl,-Bsymbolic", *libraries, folder / "kernels.o", runtime, "-o", target)

    return _built(f"{flavour}-{hashlib.sha256(own + source.encode()).hexdigest()[:16]}.so", link)


class Emulator:
    def __init__(self, source, flavour):
        self.library = library = ctypes.PyDLL(str(build(source, flavour)))
        library.allocate.restype, library.allocate.argtypes = ctypes.c_void_p, [ctypes.c_long]
        library.release.argtypes, library.launch.restype = [ctypes.c_void_p], ctypes.c_char_p
        self.traffic = defaultdict(lambda: np.zeros(3, np.int64))  # requests, their lanes and sectors

    def entry(self, kernel):
        return ctypes.byref(ctypes.c_char.in_dll(self.library, f"entry_{kernel}"))

    def launch(self, kernel, blocks, threads, shared_bytes, arguments, order="forward"):
        buffers = [ctypes.create_string_buffer(each, max(32, len(each))) for each in arguments]
        pointers = (ctypes.c_void_p * len(buffers))(*map(ctypes.addressof, buffers))
        sizes, counts = (ctypes.c_long * len(buffers))(*map(len, arguments)), (ctypes.c_long * 3)()
        shape = (blocks, threads, shared_bytes, len(buffers))
        if fault := self.library.launch(self.entry(kernel), *shape, pointers, sizes, ORDERS.index(order), counts):
            raise LaunchFault(f"{kernel}: {fault.decode()}")
        self.traffic[kernel] += counts


emulator_for = cache(Emulator)

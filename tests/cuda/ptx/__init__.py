"""Run the PTX that NVRTC makes of our kernels, with no GPU. It checks every access, finds races, and models time.

A Runner stands where an Emulator does. The emulator is quicker, but runs what the host's compiler makes of the source.
"""

import ctypes
import hashlib
from collections import Counter, defaultdict
from functools import cache
from pathlib import Path
from typing import NamedTuple

import numpy as np

from gpu_aco.backends.cuda.nvrtc import ptx_of
from tests.cuda.building import LaunchFault, built, compile_with_gcc
from tests.cuda.ptx.assemble import Assembler
from tests.cuda.ptx.parse import Module

HERE = Path(__file__).parent
ARCHITECTURE = 80  # an A100, which the model of time is of
_MOST_RACES = 1000  # of one launch that are listed

COUNTS = np.dtype(
    [
        ("issues", np.int64),  # machine instructions, as estimated from the PTX
        ("active_lanes", np.int64),  # summed over those
        ("distinct_lanes", np.int64),  # the same, but an instruction whose lanes all have the same operands counts one
        ("dependent_loads", np.int64),  # from device memory, that wait for one another
        ("cycles_in_order", np.int64),
        ("cycles_reordered", np.int64),
    ]
)


class Race(NamedTuple):
    kernel: str
    earlier: str  # the file and line of one access
    later: str  # and of the other
    is_within_a_warp: bool


class _Launch(ctypes.Structure):
    _fields_ = (
        *((name, ctypes.c_void_p) for name in ("code", "registers", "arguments")),
        *((name, ctypes.c_int) for name in ("register_count", "argument_bytes", "local_bytes", "shared_bytes")),
        *((name, ctypes.c_int) for name in ("blocks", "threads", "runs_ahead", "finds_races", "is_timed")),
    )


@cache
def _machine():
    digest = hashlib.sha256(b"".join(path.read_bytes() for path in sorted(HERE.glob("*.[ch]*")))).hexdigest()[:16]
    path = built(
        f"machine-{digest}.so",
        lambda _, target: compile_with_gcc("-O3", "-shared", "-Wl,-Bsymbolic", HERE / "machine.cpp", "-o", target),
    )
    library = ctypes.PyDLL(str(path))
    library.allocate.restype, library.allocate.argtypes = ctypes.c_void_p, [ctypes.c_long]
    library.release.argtypes, library.run.restype = [ctypes.c_void_p], ctypes.c_char_p
    library.list_counts.restype = ctypes.c_void_p
    return library


@cache
def _module(source):
    name = f"kernels-{hashlib.sha256(source.encode()).hexdigest()[:16]}.ptx"
    return Module(built(name, lambda _, target: target.write_text(ptx_of(ARCHITECTURE, source))).read_text())


@cache
def _program(source, kernel):
    return Assembler(_module(source), kernel).program()


class Runner:
    """It finds races, or else with `is_timed` it counts and models time."""

    def __init__(self, source, is_timed=False):
        self._source, self._is_timed, self.library = source, is_timed, _machine()
        self.races = Counter()
        self.warps = defaultdict(list)  # per kernel and launch, the COUNTS of each warp
        self.by_line = defaultdict(lambda: np.zeros(len(COUNTS), np.int64))  # the same per kernel and source line

    def entry(self, kernel):
        return _module(self._source).functions[kernel]

    def launch(self, kernel, blocks, threads, shared_bytes, arguments, order="forward"):
        """In any `order` but "forward", diverged lanes stay apart for as long as they can."""
        program, line = _program(self._source, kernel), ctypes.c_int()
        if [len(each) for each in arguments] != [size for _, size in program.parameters]:
            raise LaunchFault(f"{kernel}: the arguments do not match its parameters")
        packed = np.zeros(sum(program.parameters[-1]), np.uint8)
        for (offset, size), argument in zip(program.parameters, arguments, strict=True):
            packed[offset : offset + size] = np.frombuffer(argument, np.uint8)
        launch = _Launch(
            code=program.code.ctypes.data,
            registers=program.registers.ctypes.data,
            arguments=packed.ctypes.data,
            register_count=len(program.registers),
            argument_bytes=len(packed),
            local_bytes=program.local_bytes,
            shared_bytes=shared_bytes,
            blocks=blocks,
            threads=threads,
            runs_ahead=order != "forward",
            finds_races=not self._is_timed,
            is_timed=self._is_timed,
        )
        if fault := self.library.run(ctypes.byref(launch), ctypes.byref(line)):
            raise LaunchFault(f"{kernel}: {fault.decode()}, at {program.places[line.value]}")
        (self._note_counts if self._is_timed else self._note_races)(kernel, program.places)

    def _note_races(self, kernel, places):
        rows = np.empty((_MOST_RACES, 4), np.int64)
        count = self.library.list_races(ctypes.c_void_p(rows.ctypes.data), _MOST_RACES)
        for earlier, later, is_within_a_warp, times in rows[:count].tolist():
            self.races[Race(kernel, places[earlier], places[later], bool(is_within_a_warp))] += times

    def _counts(self, by_line):
        address = self.library.list_counts(by_line, ctypes.byref(count := ctypes.c_int()))
        return np.frombuffer(ctypes.string_at(address, count.value * COUNTS.itemsize), COUNTS)

    def _note_counts(self, kernel, places):
        self.warps[kernel].append(self._counts(by_line=False))
        for place, counts in zip(places, self._counts(by_line=True).tolist(), strict=False):
            self.by_line[kernel, place] += counts

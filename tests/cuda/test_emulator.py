"""The emulator and the parity tests can fail: each fault planted here is caught."""

import os
import subprocess
import sys

import numpy as np
import pytest

from gpu_aco.backends.cuda.backend import CudaBackend
from gpu_aco.backends.cuda.source import cuda_source
from tests.cuda.building import LaunchFault
from tests.cuda.emulator import Emulator
from tests.cuda.stand_in import Gpu
from tests.cuda.twins import Twins
from tests.days import ROOT, random_day, solve_on

pytestmark = pytest.mark.usefixtures("compiler")

TOYS = """
extern __shared__ long long shared_memory[];
#define KERNEL extern "C" __global__ void
KERNEL mirror(int* out) { out[threadIdx.x] = __shfl_xor_sync(~0u, (int)threadIdx.x, 31); }
KERNEL votes(int* out) { out[threadIdx.x] = __ballot_sync(0xfu << (threadIdx.x & 28), threadIdx.x & 1); }
KERNEL truant(int* out) { if (threadIdx.x != 7) __syncwarp(~0u); }
KERNEL stray(int* out) { __shfl_sync(1u << threadIdx.x, 0, 0); }
KERNEL race(int* out) { out[0] = threadIdx.x; }
KERNEL stale(int* out) { out[threadIdx.x] = shared_memory[0]; }
KERNEL spill(int* out) { shared_memory[1] = 0; }
KERNEL beyond(int* out) { out[threadIdx.x + 1] = 0; }
"""


def run_toy(kernel, order="forward", flavour="plain"):
    gpu = Gpu(flavour=flavour, source=TOYS)
    out = gpu.cupy.empty(32, "int32")
    gpu.emulator.launch(kernel, 1, 32, 8, [np.int64(out.data.ptr).tobytes()], order)
    return out.get().tolist()


def test_lanes_exchange_values_and_votes():
    assert run_toy("mirror", "shuffled") == list(range(31, -1, -1))
    assert run_toy("votes", "backward")[:8] == [0x0A] * 4 + [0xA0] * 4


@pytest.mark.parametrize(
    ("kernel", "fault"),
    [("truant", "misses a meeting"), ("stray", "outside the mask"), ("spill", "shared memory")],
)
def test_a_misused_warp_is_a_fault(kernel, fault):
    with pytest.raises(LaunchFault, match=fault):
        run_toy(kernel)


def test_a_race_shows_under_another_order_and_fresh_memory_is_poison():
    poison = -0x5A5A5A5B
    assert run_toy("race")[:2] == [31, poison] and run_toy("race", "backward")[0] == 0
    assert run_toy("stale")[0] == poison


def test_arguments_of_another_size_are_refused():
    with pytest.raises(LaunchFault, match="parameters"):
        Emulator(TOYS, "plain").launch("race", 1, 32, 0, [bytes(16)])


def sanitized(code):
    libraries = [
        subprocess.check_output(["g++", f"-print-file-name={name}"], text=True).strip()
        for name in ("libasan.so", "libstdc++.so")
    ]
    options = {
        "LD_PRELOAD": " ".join(libraries),
        "ASAN_OPTIONS": "detect_leaks=0:detect_stack_use_after_return=0",
    }
    environment = os.environ | options
    return subprocess.run([sys.executable, "-c", code], cwd=ROOT, env=environment, capture_output=True, text=True)


def test_the_sanitizers_catch_a_write_one_past_the_end():
    done = sanitized(f"from {__name__} import run_toy; run_toy('beyond', flavour='sanitized')")
    assert done.returncode and "heap-buffer-overflow" in done.stderr


def solve_sanitized():
    for day in (random_day(1, 40, matrix=True, roads=True), random_day(2, 30, matrix=False)):
        for algorithm in ("acs", "guided"):
            backend = CudaBackend(Gpu("shuffled", "sanitized").cupy, 0, print)
            solve_on(backend, day, {"stop.iterations": 1, "colony.ants": 40, "colony.algorithm": algorithm})
    print("clean")


def test_the_kernels_run_clean_under_the_sanitizers():
    done = sanitized(f"from {__name__} import solve_sanitized; solve_sanitized()")
    assert done.stdout.endswith("clean\n"), done.stderr[-3000:]


def test_a_rounding_fault_planted_in_a_cu_file_fails_parity():
    sound, faulty = "(value * share + ONE / 2)", "(value * share)"
    assert cuda_source().count(sound) == 1
    twins = Twins(CudaBackend(Gpu(source=cuda_source().replace(sound, faulty)).cupy, 0, print))
    with pytest.raises(AssertionError, match=r"step_(primal|dual): .* differs"):
        solve_on(twins, random_day(2, 30), {"stop.iterations": 1, "colony.ants": 8})

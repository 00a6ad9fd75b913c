"""Open the backend that was asked for, or say why not."""

import importlib
import warnings
from collections.abc import Callable

from gpu_aco.backends.base import Backend, DeviceFailure
from gpu_aco.errors import BackendError
from gpu_aco.machine import usable_cores


def count_gpus() -> int | str:
    """The visible GPUs, or the reason that there are none, with its cure."""
    try:
        with warnings.catch_warnings(action="ignore"):
            cupy = importlib.import_module("cupy")
    except ImportError as error:
        problem = "CuPy is not installed" if error.name == "cupy" else f"CuPy does not load ({error})"
        return f"{problem}. Install gpu-aco with the extra cuda12 or cuda13, to match the driver."
    try:
        return int(cupy.cuda.runtime.getDeviceCount())
    except cupy.cuda.runtime.CUDARuntimeError as error:
        return (
            f"CUDA finds no GPU ({error}). Check the NVIDIA driver with nvidia-smi, and CUDA_VISIBLE_DEVICES."
        )


def _open_cuda(device: int, say: Callable[[str], None]) -> Backend | str:
    if isinstance(count := count_gpus(), str):
        return count
    if device >= count:
        return (
            f"there is no CUDA device {device}, of {count} visible. Check --device and CUDA_VISIBLE_DEVICES."
        )
    from gpu_aco.backends.cuda import CudaBackend

    try:
        return CudaBackend(importlib.import_module("cupy"), device, say)
    except (DeviceFailure, MemoryError, OSError, ImportError) as error:
        return (
            f"device {device} cannot run the kernels ({error}). Check that the CuPy extra matches the driver."
        )


def open_backend(
    choice: str, threads: int | None, device: int | None, say: Callable[[str], None],
    tick: Callable[[], None] = lambda: None,
) -> Backend:  # fmt: skip
    if choice != "cpu":
        opened = _open_cuda(device or 0, say)
        if isinstance(opened, Backend):
            return opened
        if choice == "cuda":
            raise BackendError(f"The CUDA backend cannot run: {opened} Or use --backend cpu.")
        say(f"Using the CPU: {opened}")
    from gpu_aco.backends.cpu import CpuBackend

    return CpuBackend(threads or usable_cores(), say, tick)

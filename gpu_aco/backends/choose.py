"""Open the backend that was asked for, or say why not."""

import ctypes
import importlib
import sys
import warnings
from collections.abc import Callable
from importlib.util import find_spec

from gpu_aco.backends.base import Backend
from gpu_aco.backends.machine import usable_cores
from gpu_aco.model.errors import BackendError


def _lacks_driver() -> bool:
    try:
        ctypes.CDLL("nvcuda.dll" if sys.platform == "win32" else "libcuda.so.1")
    except OSError:
        return True
    return False


def count_gpus() -> int | str:
    """The visible GPUs, or the reason that there are none, with its cure."""
    if "cupy" not in sys.modules and find_spec("cupy") and _lacks_driver():  # importing CuPy takes a second
        return "there is no NVIDIA driver. Install one, and check it with nvidia-smi."
    try:
        with warnings.catch_warnings(action="ignore"):
            cupy = importlib.import_module("cupy")
    except ImportError as error:
        problem = "CuPy is not installed" if error.name == "cupy" else f"CuPy does not load ({error})"
        return f"{problem}. Install gpu-aco with the extra cuda12 or cuda13, to match the driver."
    except Exception as error:  # its import runs much code of its own
        return f"CuPy does not load ({type(error).__name__}: {error}). Install it again."
    try:
        return int(cupy.cuda.runtime.getDeviceCount())
    except (RuntimeError, OSError) as error:
        name = str(error).partition(":")[0]
        return f"CUDA finds no GPU ({name}). Check the driver with nvidia-smi, and CUDA_VISIBLE_DEVICES."


def _open_cuda(device: int, say: Callable[[str], None]) -> Backend | str:
    if isinstance(count := count_gpus(), str):
        return count
    if device >= count:
        return f"there is no CUDA device {device}, of {count} visible. Check --device and CUDA_VISIBLE_DEVICES."
    from gpu_aco.backends.cuda.backend import CudaBackend

    try:
        return CudaBackend(importlib.import_module("cupy"), device, say)
    except Exception as error:  # whatever stops the set-up, the CPU can still do the work
        cure = (
            "Check that the CuPy extra matches the driver, and that CUPY_CACHE_DIR or the home folder can be written."
        )
        return f"device {device} cannot run the kernels ({error}). {cure}"


def open_backend(
    choice: str,
    threads: int | None,
    device: int | None,
    say: Callable[[str], None],
    poll: Callable[[], None] = lambda: None,
) -> Backend:
    if choice != "cpu":
        opened = _open_cuda(device or 0, say)
        if isinstance(opened, Backend):
            return opened
        if choice == "cuda":
            raise BackendError(f"The CUDA backend cannot run: {opened} Or use --backend cpu.")
        say(f"Using the CPU: {opened}")
    from gpu_aco.backends.cpu.backend import CpuBackend

    return CpuBackend(threads or usable_cores(), say, poll)

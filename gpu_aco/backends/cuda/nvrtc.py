"""Compile the kernels for any architecture, with no GPU and no driver."""

import re
from typing import NamedTuple

from gpu_aco.backends.cuda.source import OPTIONS, cuda_source
from gpu_aco.model.errors import BackendError

ARCHITECTURES = (70, 75, 80, 89, 90, 120)
_USAGE = re.compile(
    r"Function properties for (\w+)\s+\D*(\d+) bytes stack frame, (\d+) bytes spill stores, "
    r"(\d+) bytes spill loads\s+[^\n]*Used (\d+) registers"
)


class Usage(NamedTuple):
    registers: int
    stack_bytes: int
    spill_bytes: int


def _compile(source: str, target: str, *options: str) -> tuple[str, bytes]:
    """The log and the PTX, under the options that CuPy is given and the one that it appends."""
    from cupy.cuda import nvrtc

    program = nvrtc.createProgram(source, "gpu_aco.cu", [], [])
    try:
        nvrtc.compileProgram(program, [*OPTIONS, "-ftz=true", f"-arch={target}", *options])
        return nvrtc.getProgramLog(program), nvrtc.getPTX(program)
    except nvrtc.NVRTCError:
        raise BackendError(f"NVRTC cannot compile the kernels for {target}:\n{nvrtc.getProgramLog(program)}") from None
    finally:
        nvrtc.destroyProgram(program)


def compile_for(architecture: int, source: str | None = None) -> dict[str, Usage]:
    """What each kernel takes."""
    log, _ = _compile(source or cuda_source(), f"sm_{architecture}", "--ptxas-options=-v")
    return {
        name: Usage(int(registers), int(stack), int(stores) + int(loads))
        for name, stack, stores, loads, registers in _USAGE.findall(log)
    }


def ptx_of(architecture: int, source: str) -> str:
    """With the source's line numbers."""
    return _compile(source, f"compute_{architecture}", "-lineinfo")[1].decode()

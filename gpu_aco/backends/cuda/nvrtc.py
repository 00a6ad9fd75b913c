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


def compile_for(architecture: int, source: str | None = None) -> dict[str, Usage]:
    """What each kernel takes, under the options that CuPy is given and the one that it appends."""
    from cupy.cuda import nvrtc

    program = nvrtc.createProgram(source or cuda_source(), "gpu_aco.cu", [], [])
    try:
        extra = ["-ftz=true", f"-arch=sm_{architecture}", "--ptxas-options=-v"]
        nvrtc.compileProgram(program, [*OPTIONS, *extra])
        return {
            name: Usage(int(registers), int(stack), int(stores) + int(loads))
            for name, stack, stores, loads, registers in _USAGE.findall(nvrtc.getProgramLog(program))
        }
    except nvrtc.NVRTCError:
        log = nvrtc.getProgramLog(program)
        raise BackendError(f"NVRTC cannot compile the kernels for sm_{architecture}:\n{log}") from None
    finally:
        nvrtc.destroyProgram(program)

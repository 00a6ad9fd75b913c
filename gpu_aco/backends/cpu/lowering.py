"""Have numba turn a kernel into LLVM instructions, and do nothing more.

Left to itself, numba links each function with all that it calls, and makes machine code of the result. A kernel is
some hundred functions deep and wide, so most of them would be compiled many times, and none of that code is ever run.
Here each function stays a module of its own, and they are linked once. That takes under half the time.

This replaces two parts of numba's code generator, so it is for the compiler's own process alone. CI runs it with the
lowest and the highest numba that `pyproject.toml` allows.
"""

from collections.abc import Callable
from typing import Any

import llvmlite.binding as llvm
import numba
from numba.core.codegen import JITCodeLibrary, JITCPUCodegen
from numba.core.registry import cpu_target


class _Unlinked(JITCodeLibrary):
    def add_llvm_module(self, module: llvm.ModuleRef) -> None:
        self._final_module.link_in(module)

    def finalize(self) -> None:
        self._finalized = True

    def get_pointer_to_function(self, name: str) -> int:
        self.finalize()
        return 0


def lowered(entry: Callable[[int, int, int, int], None]) -> tuple[llvm.ModuleRef, str]:
    """A module with the function and all that it calls, and the name under which C can call it."""
    codegen: JITCPUCodegen = cpu_target.target_context.codegen()
    codegen._library_class, codegen.set_env = _Unlinked, lambda *_: None
    compiled = numba.cfunc("void(int64, int64, int64, int64)", error_model="numpy", _nrt=False)(entry)
    libraries: list[Any] = [compiled._library]
    module = llvm.parse_assembly("")
    for library in libraries:  # the list grows as calls are found
        module.link_in(library._final_module, preserve=True)
        libraries += [each for each in dict.fromkeys(library._linking_libraries) if each not in libraries]
    return module, compiled.native_name

"""Compile kernels with numba into object files that load without it.

Run as `python -m gpu_aco.backends.cpu.compiler FOLDER NAME...`, so that several processes can share the work.
"""

import importlib
import inspect
import sys
from contextlib import suppress
from pathlib import Path
from typing import Any

import llvmlite.binding as llvm
import numba
from numba.core import types

from cpu_fallback.native import OPTIONS
from cpu_fallback.pointers import array_type
from cpu_fallback.signatures import KERNELS
from gpu_aco.backends.cpu.calls import reader
from gpu_aco.backends.cpu.library import SYMBOL, target_machine
from gpu_aco.backends.cpu.team import team
from gpu_aco.backends.packing import fields

# Other loops are a few turns long or need gathers, and measure slower in vector code. The candidate
# loops get theirs from `native.at_most`.
VECTORISED = ("bound_completions", "sharpen_completions")


def _type_of(kind: Any) -> Any:
    if kind in (int, float):
        return types.int64 if kind is int else types.float64
    if isinstance(kind, str):
        return array_type(getattr(types, kind))
    return array_type(types.NamedUniTuple(types.int32, len(kind._fields), kind))


def _entry(name: str) -> Any:
    """The function of four words (arguments, first item, last item, scratch) that runs a kernel."""
    if name == "team":
        return team
    body = getattr(importlib.import_module("cpu_fallback." + KERNELS[name].home.replace("/", ".")), name)
    structs = [
        types.BaseTuple.from_types([_type_of(kind) for _, kind in fields(bundle)], bundle)
        for bundle in KERNELS[name].bundles
    ]
    read, words = reader(types.Tuple(structs)), reader(array_type(types.int32))

    def plain(address: int, first: int, last: int, _scratch: int) -> None:
        bundles = read(address)
        for item in range(first, last):
            body(item, *bundles)

    def with_scratch(address: int, first: int, last: int, scratch: int) -> None:
        bundles = read(address)
        for item in range(first, last):
            body(item, words(scratch), *bundles)

    return with_scratch if "scratch" in inspect.signature(body.py_func).parameters else plain


def optimised_module(name: str) -> llvm.ModuleRef:
    compiled = numba.njit(types.void(*[types.int64] * 4), **OPTIONS)(_entry(name))
    result = compiled.overloads[compiled.signatures[0]]
    module = llvm.parse_assembly(result.library.get_llvm_str())
    for function in module.functions:
        if function.name == result.fndesc.llvm_func_name:
            function.name = SYMBOL + name
            function.linkage = "external"
        elif not function.is_declaration:
            function.linkage = "internal"
    for variable in module.global_variables:
        if not variable.is_declaration:
            variable.linkage = "internal"
    tuning = llvm.create_pipeline_tuning_options(3)
    tuning.loop_vectorization = tuning.loop_unrolling = name in VECTORISED
    tuning.loop_interleaving = tuning.slp_vectorization = False
    builder = llvm.create_pass_builder(target_machine(), tuning)
    builder.getModulePassManager().run(module, builder)
    return module


def main(folder: str, *names: str) -> None:
    for name in names:
        with suppress(FileExistsError), Path(folder, f"{name}.o").open("xb") as file:  # whoever makes it, compiles it
            file.write(target_machine().emit_object(optimised_module(name)))


if __name__ == "__main__":
    main(*sys.argv[1:])

"""What the threads' loop needs of the machine: ordered atomics, and calls and reads by address."""

from collections.abc import Callable
from typing import Any

from llvmlite import ir
from numba.core import cgutils, types

from cpu_fallback.native import atomic, builtin

_I32, _I64 = ir.IntType(32), ir.IntType(64)
publish_add = atomic("add", "acq_rel")


@builtin
def acquire(_: Any, array: Any, index: Any) -> Any:
    def build(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.load_atomic(builder.gep(arguments[0], [arguments[1]]), "acquire", 8)

    return types.int64(array, types.int64), build


@builtin
def call_entry(_: Any, entry: Any, arguments: Any, first: Any, last: Any, scratch: Any) -> Any:
    """Call a compiled kernel at an address, in numba's convention: result and error slots first."""

    def build(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        slot = cgutils.alloca_once(builder, _I64)
        kind = ir.FunctionType(_I32, [slot.type, slot.type] + [_I64] * 4)
        return builder.call(builder.inttoptr(values[0], kind.as_pointer()), [slot, slot, *values[1:]])

    return types.int32(*[types.int64] * 5), build


@builtin
def call_plain(_: Any, address: Any) -> Any:
    def build(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        kind = ir.FunctionType(_I32, [])
        return builder.call(builder.inttoptr(values[0], kind.as_pointer()), [])

    return types.int32(types.int64), build


def reader(kind: Any) -> Callable[..., Any]:
    """A function that reads a value of a numba type from an address."""

    def typer(_: Any, address: Any) -> Any:
        def build(context: Any, builder: Any, signature: Any, values: Any) -> Any:
            pointer = context.get_value_type(kind).as_pointer()
            return builder.load(builder.inttoptr(values[0], pointer))

        return kind(types.int64), build

    return builtin(typer)


def pointer_to(element: Any) -> Callable[..., Any]:
    """A function that turns an address into an array of a numba type."""
    kind = types.CPointer(element)

    def typer(_: Any, address: Any) -> Any:
        return kind(types.int64), lambda c, b, s, a: b.inttoptr(a[0], c.get_value_type(kind))

    return builtin(typer)

"""What CUDA has built in and numba lacks: atomics, bit counts, stack arrays, vector compares."""

from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba
from llvmlite import ir
from numba.core import cgutils, types
from numba.extending import intrinsic

Function = TypeVar("Function", bound=Callable[..., Any])

# No runtime and no exceptions: the machine code then loads without numba.
OPTIONS: dict[str, Any] = {
    "_nrt": False,
    "error_model": "numpy",
    "no_cpython_wrapper": True,
    "no_cfunc_wrapper": True,
}
VECTOR = 16  # edges compared at once
BIG = 1 << 62

_I32, _I64 = ir.IntType(32), ir.IntType(64)


def device(function: Function) -> Function:
    """Compile a function into its callers, like CUDA's `__device__ __forceinline__`."""
    return cast(Function, numba.njit(forceinline=True, **OPTIONS)(function))


def _builtin(typer: Callable[..., Any]) -> Callable[..., Any]:
    return cast(Callable[..., Any], intrinsic(typer))


def _atomic(operation: str, ordering: str = "monotonic") -> Callable[..., Any]:
    def typer(_: Any, array: Any, index: Any, value: Any) -> Any:
        def build(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
            place = builder.gep(arguments[0], [arguments[1]])
            return builder.atomic_rmw(operation, place, arguments[2], ordering)

        return array.dtype(array, types.int64, array.dtype), build

    return _builtin(typer)


atomic_add, atomic_min = _atomic("add"), _atomic("min")
publish_add = _atomic("add", "acq_rel")


@_builtin
def acquire(_: Any, array: Any, index: Any) -> Any:
    def build(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.load_atomic(builder.gep(arguments[0], [arguments[1]]), "acquire", 8)

    return types.int64(array, types.int64), build


@_builtin
def leading_zeros(_: Any, value: Any) -> Any:
    return types.int64(types.int64), lambda c, b, s, a: b.ctlz(a[0], cgutils.false_bit)


@_builtin
def trailing_zeros(_: Any, value: Any) -> Any:
    return types.int64(types.int64), lambda c, b, s, a: b.cttz(a[0], cgutils.false_bit)


@_builtin
def quotient(_: Any, dividend: Any, divisor: Any) -> Any:
    """Division as C does it. Python's would round a negative quotient the other way."""
    return types.int64(types.int64, types.int64), lambda c, b, s, a: b.sdiv(a[0], a[1])


@_builtin
def multiply_high(_: Any, left: Any, right: Any) -> Any:
    def build(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        wide = ir.IntType(128)
        product = builder.mul(*(builder.zext(value, wide) for value in arguments))
        return builder.trunc(builder.lshr(product, wide(64)), _I64)

    return types.int64(types.int64, types.int64), build


@_builtin
def stack(_: Any, count: Any, example: Any) -> Any:
    """An uninitialised array of `count` values of the example's type, on the stack."""
    if not isinstance(count, types.IntegerLiteral):
        return None
    element = types.unliteral(example)

    def build(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return cgutils.alloca_once(builder, context.get_value_type(element), count.literal_value)

    return types.CPointer(element)(count, example), build


@_builtin
def at_most(_: Any, array: Any, index: Any, limit: Any) -> Any:
    """A bit for each of VECTOR elements from `index` that is at most `limit`: a CPU's ballot."""

    def build(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        vector = ir.VectorType(_I32, VECTOR)
        place = builder.bitcast(builder.gep(arguments[0], [arguments[1]]), vector.as_pointer())
        one = builder.insert_element(vector(ir.Undefined), arguments[2], _I32(0))
        limits = builder.shuffle_vector(one, one, vector([0] * VECTOR))
        passed = builder.icmp_signed("<=", builder.load(place, align=4), limits)
        return builder.zext(builder.bitcast(passed, ir.IntType(VECTOR)), _I64)

    return types.int64(array, types.int64, types.int32), build


@_builtin
def call_entry(_: Any, entry: Any, arguments: Any, first: Any, last: Any, scratch: Any) -> Any:
    """Call a compiled kernel at an address, in numba's convention: result and error slots first."""

    def build(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        slot = cgutils.alloca_once(builder, _I64)
        kind = ir.FunctionType(_I32, [slot.type, slot.type] + [_I64] * 4)
        return builder.call(builder.inttoptr(values[0], kind.as_pointer()), [slot, slot, *values[1:]])

    return types.int32(*[types.int64] * 5), build


@_builtin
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

    return _builtin(typer)


def pointer_to(element: Any) -> Callable[..., Any]:
    """A function that turns an address into an array of a numba type."""
    kind = types.CPointer(element)

    def typer(_: Any, address: Any) -> Any:
        return kind(types.int64), lambda c, b, s, a: b.inttoptr(a[0], c.get_value_type(kind))

    return _builtin(typer)

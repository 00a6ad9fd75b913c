"""What CUDA has built in and numba lacks: atomics, bit counts, stack arrays, vector compares."""

from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba
from llvmlite import ir
from numba.core import cgutils, types
from numba.extending import intrinsic, overload_method

from cpu_fallback.pointers import address_of, array_type, array_value

Function = TypeVar("Function", bound=Callable[..., Any])
Record = TypeVar("Record", bound=type)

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


def outlined(function: Function) -> Function:
    """For a function that is too large to be copied into each of its callers."""
    return cast(Function, numba.njit(**OPTIONS)(function))


def replaceable(record: Record) -> Record:
    """Let kernels call `_replace` on a named tuple of whole numbers, which numba does not know by itself.

    numba wants a function that names each field as a parameter, so its source is written here.
    """
    names = record._fields  # type: ignore[attr-defined]
    parameters = ", ".join(f"{name}=None" for name in names)
    values = ", ".join(f"self.{name} if {name} is None else int64({name})" for name in names)
    source = f"""
def typer(self, {parameters}):
    if self.instance_class is record:
        return lambda self, {parameters}: record({values})
"""
    scope = {"record": record, "int64": numba.int64, "__name__": __name__}
    exec(source, scope)
    overload_method(types.BaseNamedTuple, "_replace", jit_options={"forceinline": True, **OPTIONS})(scope["typer"])
    return record


def builtin(typer: Callable[..., Any]) -> Callable[..., Any]:
    return cast(Callable[..., Any], intrinsic(typer))


def atomic(operation: str, ordering: str = "monotonic") -> Callable[..., Any]:
    def typer(_: Any, array: Any, index: Any, value: Any) -> Any:
        def build(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
            place = address_of(context, builder, *arguments[:2])
            return builder.atomic_rmw(operation, place, arguments[2], ordering)

        return array.dtype(array, types.int64, array.dtype), build

    return builtin(typer)


atomic_add, atomic_min = atomic("add"), atomic("min")


@builtin
def is_raised(_: Any, flag: Any) -> Any:
    """Whether another thread has set the flag by now. An ordinary read could be moved out of its loop."""

    def build(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        value = builder.load_atomic(address_of(context, builder, arguments[0], _I64(0)), "monotonic", 4)
        return builder.icmp_signed("!=", value, _I32(0))

    return types.boolean(flag), build


@builtin
def leading_zeros(_: Any, value: Any) -> Any:
    return types.int64(types.int64), lambda c, b, s, a: b.ctlz(a[0], cgutils.false_bit)


@builtin
def trailing_zeros(_: Any, value: Any) -> Any:
    return types.int64(types.int64), lambda c, b, s, a: b.cttz(a[0], cgutils.false_bit)


@builtin
def quotient(_: Any, dividend: Any, divisor: Any) -> Any:
    """Division as C does it. Python's would round a negative quotient the other way."""
    return types.int64(types.int64, types.int64), lambda c, b, s, a: b.sdiv(a[0], a[1])


@builtin
def multiply_high(_: Any, left: Any, right: Any) -> Any:
    def build(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        wide = ir.IntType(128)
        product = builder.mul(*(builder.zext(value, wide) for value in arguments))
        return builder.trunc(builder.lshr(product, wide(64)), _I64)

    return types.int64(types.int64, types.int64), build


@builtin
def stack(_: Any, count: Any, example: Any) -> Any:
    """An uninitialised array of `count` values of the example's type, on the stack."""
    if not isinstance(count, types.IntegerLiteral):
        return None
    element = types.unliteral(example)

    def build(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        pointer = cgutils.alloca_once(builder, context.get_value_type(element), count.literal_value)
        return array_value(builder, pointer, _I64(count.literal_value))

    return array_type(element)(count, example), build


@builtin
def carve(_: Any, array: Any, index: Any, count: Any, example: Any) -> Any:
    """The memory from that element on, as an array of `count` values of the example's type."""
    element = types.unliteral(example)

    def build(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        old, new = (context.get_abi_sizeof(context.get_value_type(each)) for each in (array.dtype, element))
        covered = builder.sdiv(builder.add(builder.mul(arguments[2], _I64(new)), _I64(old - 1)), _I64(old))
        start = address_of(context, builder, arguments[0], arguments[1], covered)
        return array_value(builder, builder.bitcast(start, context.get_value_type(element).as_pointer()), arguments[2])

    return array_type(element)(array, types.int64, types.int64, example), build


_LANES = ir.VectorType(_I32, VECTOR)


def _vector_at(context: Any, builder: Any, array: Any, index: Any) -> Any:
    return builder.bitcast(address_of(context, builder, array, index, VECTOR), _LANES.as_pointer())


def _load(context: Any, builder: Any, array: Any, index: Any) -> Any:
    return builder.load(_vector_at(context, builder, array, index), align=4)


def _spread(builder: Any, value: Any) -> Any:
    one = builder.insert_element(_LANES(ir.Undefined), value, _I32(0))
    return builder.shuffle_vector(one, one, _LANES([0] * VECTOR))


def _ballot(builder: Any, left: Any, right: Any) -> Any:
    return builder.zext(builder.bitcast(builder.icmp_signed("<=", left, right), ir.IntType(VECTOR)), _I64)


@builtin
def at_most(_: Any, array: Any, index: Any, limit: Any) -> Any:
    """A bit for each of VECTOR elements from `index` that is at most `limit`: a CPU's ballot."""
    return types.int64(array, types.int64, types.int32), lambda c, b, s, a: _ballot(
        b, _load(c, b, *a[:2]), _spread(b, a[2])
    )


@builtin
def each_at_most(_: Any, array: Any, index: Any, other: Any) -> Any:
    """Likewise, against the VECTOR elements from `other`."""

    def build(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return _ballot(
            builder, _load(context, builder, *arguments[:2]), _load(context, builder, arguments[0], arguments[2])
        )

    return types.int64(array, types.int64, types.int64), build


@builtin
def sums_at_most(_: Any, left: Any, start: Any, shift: Any, right: Any, other: Any, limit: Any) -> Any:
    """Likewise for the sums of two arrays' elements, those of the first shifted down."""

    def build(context: Any, builder: Any, signature: Any, a: Any) -> Any:
        sums = builder.add(
            builder.ashr(_load(context, builder, *a[:2]), _spread(builder, a[2])), _load(context, builder, *a[3:5])
        )
        return _ballot(builder, sums, _spread(builder, a[5]))

    return types.int64(left, types.int64, types.int32, right, types.int64, types.int32), build


@builtin
def copy_vector(_: Any, target: Any, to: Any, source: Any, of: Any) -> Any:
    def build(context: Any, builder: Any, signature: Any, a: Any) -> Any:
        builder.store(_load(context, builder, *a[2:]), _vector_at(context, builder, *a[:2]), align=4)
        return context.get_dummy_value()

    return types.void(target, types.int64, source, types.int64), build

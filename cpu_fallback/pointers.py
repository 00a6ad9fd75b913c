"""The arrays of the CPU kernels. They are bare pointers, as on a GPU, except in the build that checks bounds.

In that build each array carries its length, and an access outside it prints the function's name and aborts the
process. `GPU_ACO_CHECK_BOUNDS=1` chooses it.
"""

import operator
from typing import Any

from llvmlite import ir
from numba.core import cgutils, types
from numba.extending import lower_builtin, models, register_model

from cpu_fallback.edition import CHECKS_BOUNDS

_I32, _I64, _TEXT = ir.IntType(32), ir.IntType(64), ir.IntType(8).as_pointer()
_MESSAGE = "gpu-aco: out of bounds: %ld element(s) at index %ld of an array of %ld, in %s\n"


class CheckedPointer(types.CPointer):
    """numba's type for a pointer with the number of its elements."""

    def __init__(self, dtype: Any) -> None:
        super().__init__(dtype)
        self.name = f"checked {dtype}*"


@register_model(CheckedPointer)
class _CheckedModel(models.StructModel):
    def __init__(self, manager: Any, kind: Any) -> None:
        super().__init__(manager, kind, [("data", types.CPointer(kind.dtype)), ("length", types.int64)])


def array_type(element: Any) -> Any:
    return CheckedPointer(element) if CHECKS_BOUNDS else types.CPointer(element)


def array_value(builder: Any, pointer: Any, length: Any) -> Any:
    return cgutils.make_anonymous_struct(builder, [pointer, length]) if CHECKS_BOUNDS else pointer


def _abort_function(context: Any, module: Any) -> Any:
    """One for each module, so that a check is only a compare and a call."""
    function = cgutils.get_or_insert_function(module, ir.FunctionType(ir.VoidType(), [_I64] * 3 + [_TEXT]), "outside")
    if function.is_declaration:
        function.linkage = "internal"
        for attribute in ("noinline", "noreturn", "cold"):
            function.attributes.add(attribute)
        builder = ir.IRBuilder(function.append_basic_block())
        dprintf = cgutils.get_or_insert_function(module, ir.FunctionType(_I32, [_I32, _TEXT], var_arg=True), "dprintf")
        builder.call(dprintf, [_I32(2), context.insert_const_string(module, _MESSAGE), *function.args])
        builder.call(cgutils.get_or_insert_function(module, ir.FunctionType(ir.VoidType(), []), "abort"), [])
        builder.unreachable()
    return function


def address_of(context: Any, builder: Any, array: Any, index: Any, count: Any = 1) -> Any:
    """The address of an element, from which so many are to be used."""
    if isinstance(array.type, ir.PointerType):
        return builder.gep(array, [index])
    length, count = builder.extract_value(array, 1), _I64(count) if isinstance(count, int) else count
    is_below, is_beyond = (
        builder.icmp_signed("<", index, _I64(0)),
        builder.icmp_signed(">", builder.add(index, count), length),
    )
    with builder.if_then(builder.or_(is_below, is_beyond), likely=False):
        where = context.insert_const_string(builder.module, builder.function.name[:80])
        builder.call(_abort_function(context, builder.module), [count, index, length, where])
    return builder.gep(builder.extract_value(array, 0), [index])


@lower_builtin(operator.getitem, CheckedPointer, types.Integer)
def _get(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    index = context.cast(builder, arguments[1], signature.args[1], types.int64)
    return builder.load(address_of(context, builder, arguments[0], index))


@lower_builtin(operator.setitem, CheckedPointer, types.Integer, types.Any)
def _set(context: Any, builder: Any, signature: Any, arguments: Any) -> None:
    index = context.cast(builder, arguments[1], signature.args[1], types.int64)
    builder.store(arguments[2], address_of(context, builder, arguments[0], index))

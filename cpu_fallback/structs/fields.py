"""How a shared struct is declared, and how its layout in memory follows from that.

A struct is laid out as C would lay it out. It is one of these:

- A `NamedTuple` is a value. A kernel that reads one from an array gets a copy. A kernel's arguments are values too.
- A `dataclass` is changed in place. A kernel that reads one from an array gets a reference to it.

A field is an `int` of 64 bits, an `Int32`, a `float`, another struct, or a pointer to an array. In the numba kernels
every whole number has 64 bits once it is loaded, so `Int32` only says how it is stored.

A workspace is a value whose arrays each declare their length. The host allocates one for each item of a launch, side
by side and `stride` bytes apart, and a kernel calls `own_workspace` to find its own.
"""

from collections.abc import Callable
from functools import cache
from typing import Annotated, Any, NamedTuple, get_args

import numpy as np


class ArrayOf(NamedTuple):
    element: Any  # the name of a numpy dtype, or a struct
    length: Callable[[Any], int] | None = None  # in a workspace: the elements, given the sizes of a launch


Int32 = Annotated[int, "int32"]
Int32Array = Annotated[Any, ArrayOf("int32")]
Int64Array = Annotated[Any, ArrayOf("int64")]
FloatArray = Annotated[Any, ArrayOf("float64")]


@cache
def fields_of(struct: type) -> dict[str, Any]:
    """The kind of each field: the name of a numpy dtype, an `ArrayOf`, or a struct."""
    kinds = {}
    for name, hint in struct.__annotations__.items():
        if hint in (int, float):
            kinds[name] = "int64" if hint is int else "float64"
        else:
            kinds[name] = get_args(hint)[1] if get_args(hint) else hint
    return kinds


@cache
def dtype_of(kind: Any) -> np.dtype:
    if isinstance(kind, str):
        return np.dtype(kind)
    if isinstance(kind, ArrayOf):
        return np.dtype(np.uint64)
    return np.dtype([(name, dtype_of(field)) for name, field in fields_of(kind).items()], align=True)


def size_of(kind: Any) -> int:
    """In bytes."""
    return dtype_of(kind).itemsize


def is_workspace(struct: type) -> bool:
    return any(isinstance(kind, ArrayOf) and kind.length for kind in fields_of(struct).values())

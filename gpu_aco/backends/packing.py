"""Lay a kernel's bundles out as the bytes that compiled code reads, checking each field."""

import struct
from collections.abc import Callable
from functools import cache
from typing import Any, get_args

import numpy as np

from cpu_fallback.signatures import KERNELS


@cache
def fields(bundle: type) -> tuple[tuple[str, Any], ...]:
    """Each field's name with int, float, the name of its elements' dtype, or its row class."""
    return tuple(
        (name, hint if hint in (int, float) else get_args(hint)[1]) for name, hint in bundle.__annotations__.items()
    )


def pack(
    kernel: str, arguments: tuple[Any, ...], address: Callable[[Any], int], with_lengths: bool = False
) -> list[bytes]:
    """Compiled code checks nothing, so a wrong dtype or a strided view must be stopped here.

    The build that checks bounds takes each array's length after its address.
    """
    expected = KERNELS[kernel].bundles
    if tuple(map(type, arguments)) != expected:
        raise TypeError(f"{kernel} takes {', '.join(kind.__name__ for kind in expected)}")
    return [_pack_bundle(kernel, bundle, address, with_lengths) for bundle in arguments]


def _pack_bundle(kernel: str, bundle: Any, address: Callable[[Any], int], with_lengths: bool) -> bytes:
    layout, arrays = _layout(bundle.__class__, with_lengths)
    values = list(bundle)
    for place, dtype, columns in arrays:
        array = values[place]
        if array.dtype != dtype or not array.flags.c_contiguous or array.shape[1:] != columns:
            raise TypeError(
                f"{kernel}: {type(bundle).__name__}.{bundle._fields[place]} must be contiguous "
                f"{dtype} with rows of shape {columns}, not {array.dtype} {array.shape}"
            )
        values[place] = address(array)
    if with_lengths:
        for place, _, _ in reversed(arrays):
            values.insert(place + 1, len(bundle[place]))
    return layout.pack(*values)


@cache
def _layout(bundle: type, with_lengths: bool) -> tuple[struct.Struct, list[tuple[int, np.dtype, tuple[int, ...]]]]:
    codes = ""
    arrays: list[tuple[int, np.dtype, tuple[int, ...]]] = []
    for place, (_, kind) in enumerate(fields(bundle)):
        codes += "q" if kind is int else "d" if kind is float else "Qq" if with_lengths else "Q"
        if isinstance(kind, str):
            arrays.append((place, np.dtype(kind), ()))
        elif kind not in (int, float):
            arrays.append((place, np.dtype("int32"), (len(kind._fields),)))
    return struct.Struct("=" + codes), arrays

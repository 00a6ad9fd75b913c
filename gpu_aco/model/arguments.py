"""Checks on the arguments of the public functions."""

import numbers
from typing import Any

from gpu_aco.model.errors import InputError

SEED_RANGE = -(1 << 63), (1 << 64) - 1  # signed or unsigned, in 64 bits


def whole_argument(name: str, value: Any, low: int, high: int) -> int:
    if isinstance(value, bool) or not isinstance(value, numbers.Integral) or not low <= int(value) <= high:
        raise InputError(f"{name} is {value!r}; make it a whole number from {low:,} to {high:,}.")
    return int(value)

"""Random numbers, logarithms and money in integers. Twin of `fixed_point.cuh`."""

import numpy as np

from cpu_fallback.bundles import LOG_BITS, ONE, TABLE_BITS, WEIGHT_BITS, Lookups, Prices
from cpu_fallback.native import device, leading_zeros, multiply_high

MAX_FLOW = 2 * ONE  # a cap of one would take over part of the prices' work, and leave them too high
MAX_TICKS = 1 << 30


@device
def draw(key: int, counter: int) -> int:
    """64 random bits, a function of key and counter alone: SplitMix64's output at that place."""
    # Unsigned, since signed overflow is undefined in numba as in C.
    z = np.uint64(key) + (np.uint64(counter) + np.uint64(1)) * np.uint64(0x9E3779B97F4A7C15)
    z = (z ^ (z >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    z = (z ^ (z >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return np.int64(z ^ (z >> np.uint64(31)))  # type: ignore[return-value]


@device
def below(key: int, counter: int, bound: int) -> int:
    return multiply_high(draw(key, counter), bound)


@device
def log_of(lookups: Lookups, value: int) -> int:
    """The log of a positive whole number."""
    zeros = leading_zeros(value)
    fraction = ((value << zeros) >> (63 - TABLE_BITS)) & ((1 << TABLE_BITS) - 1)
    return ((63 - zeros) << LOG_BITS) + lookups.log2[fraction]


@device
def weight_of(lookups: Lookups, behind: int) -> int:
    """The roulette weight of a slot whose log is this far behind the heaviest. Never zero."""
    whole = min(behind >> LOG_BITS, 62)
    fraction = (behind >> (LOG_BITS - TABLE_BITS)) & ((1 << TABLE_BITS) - 1)
    return max(1, (lookups.exp2[fraction] << (WEIGHT_BITS - 30)) >> whole)


@device
def ticks_of(prices: Prices, cents: int) -> int:
    return max(-MAX_TICKS, min((cents << prices.up) >> prices.down, MAX_TICKS))

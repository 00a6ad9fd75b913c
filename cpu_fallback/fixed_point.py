"""Random numbers, logarithms and money, all in whole numbers. Twin of `fixed_point.cuh`."""

import numpy as np

from cpu_fallback.intrinsics import device, leading_zeros, multiply_high
from cpu_fallback.structs.units import LOG_BITS, MAX_TICKS, TABLE_BITS, WEIGHT_BITS, Lookups, TickScale

UNIFORM_BITS = 30  # of the uniform draw that the Metropolis test takes


@device
def random_bits(key: int, counter: int) -> int:
    """64 random bits that depend on the key and the counter alone: SplitMix64 (Steele, Lea and Flood, 2014)."""
    # Unsigned, since signed overflow is undefined in numba as it is in C.
    z = np.uint64(key) + (np.uint64(counter) + np.uint64(1)) * np.uint64(0x9E3779B97F4A7C15)
    z = (z ^ (z >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    z = (z ^ (z >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return np.int64(z ^ (z >> np.uint64(31)))  # type: ignore[return-value]


@device
def random_below(key: int, counter: int, bound: int) -> int:
    return multiply_high(random_bits(key, counter), bound)


@device
def log_of(lookups: Lookups, value: int) -> int:
    """The log of a positive whole number."""
    zeros = leading_zeros(value)
    fraction = ((value << zeros) >> (63 - TABLE_BITS)) & ((1 << TABLE_BITS) - 1)
    return ((63 - zeros) << LOG_BITS) + lookups.log2[fraction]


@device
def weight_of(lookups: Lookups, behind: int) -> int:
    """The roulette weight of a slot whose log is this far behind that of the heaviest. It is never zero."""
    whole = min(behind >> LOG_BITS, 62)
    fraction = (behind >> (LOG_BITS - TABLE_BITS)) & ((1 << TABLE_BITS) - 1)
    return max(1, (lookups.exp2[fraction] << (WEIGHT_BITS - 30)) >> whole)


@device
def metropolis_threshold(lookups: Lookups, uniform: int, temperature: int) -> int:
    """The ticks by which a move may raise the cost. A rise of c then passes with probability 2^(-c / temperature)."""
    minus_log = (UNIFORM_BITS << LOG_BITS) - log_of(lookups, uniform + 1)
    return (minus_log * temperature) >> LOG_BITS


@device
def cents_of(scale: TickScale, ticks: int) -> int:
    return (ticks << scale.down) >> scale.up


@device
def ticks_of(scale: TickScale, cents: int) -> int:
    return max(-MAX_TICKS, min((cents << scale.up) >> scale.down, MAX_TICKS))

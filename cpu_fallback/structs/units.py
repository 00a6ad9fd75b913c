"""The units of the kernels, which compute in whole numbers so that every machine gives the same plan.

Distances are in metres, moments in seconds from the day's first window, money in cents, and loads in thousandths.
Searches count money in ticks: cents scaled by a power of two, so that a typical truck costs about 2^20 ticks in any
currency. A "log" is a logarithm to base 2, times 2^LOG_BITS.
"""

from typing import NamedTuple

from cpu_fallback.structs.fields import Int32Array

BIG = 1 << 62  # stands for infinity, and leaves room to add to it
LOG_BITS = 16  # binary places of a log
TABLE_BITS = 12  # the tables of logarithms and powers have 2^12 entries, and so fit a GPU's L1 cache
WEIGHT_BITS = 38  # the heaviest slot of a roulette weighs 2^38, so that 2^24 slots add up within 63 bits
SHARE_BITS = 20  # binary places of a probability, a primal value or a rate of decay
ONE = 1 << SHARE_BITS  # such a share, when it is the whole
MAX_TICKS = 1 << 30  # ticks are clamped to this, so that they fit 32 bits
PADDING = 16  # spare elements after an array that a CPU reads in whole vectors
NOISE_SPAN = 2048  # an ant reads the table of noise from a random place below this
MAX_CANDIDATES = 512  # that an ant weighs in one step; the table of noise is longer than NOISE_SPAN by so many


class TickScale(NamedTuple):
    """ticks = cents << up >> down. At most one of the two is above zero."""

    up: int  # bits
    down: int  # bits


class Lookups(NamedTuple):
    """Tables that stand in for floating-point functions."""

    log2: Int32Array  # entry i is the log of 1 + i / 2^TABLE_BITS
    exp2: Int32Array  # entry i is 2^30 x 2^(-i / 2^TABLE_BITS)
    noise: Int32Array  # quantiles of the Gumbel distribution, as logs, in a fixed shuffled order

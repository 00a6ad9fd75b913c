"""The paper's rules (40) to (43), which both colonies use. Twin of `choices.cuh`."""

from cpu_fallback.bundles import ONE, OPTION_BITS, Choices, Lookups, Trail
from cpu_fallback.fixed_point import below, weight_of
from cpu_fallback.native import device

TOP = 1 << 32  # above every log, so that the heaviest option has the least key


@device
def exploits(choices: Choices, key: int, step: int) -> bool:
    """The pseudo-random-proportional rule: take the best candidate, or spin the roulette."""
    return below(key, 2 * step, ONE) < choices.q0


@device
def spin(key: int, step: int, total: int) -> int:
    return below(key, 2 * step + 1, total)


@device
def first_log(trail: Trail, choices: Choices, option: int) -> int:
    return trail.weight[trail.options + option] + choices.first_appeal[option]


@device
def option_of(key: int) -> int:
    return key & ((1 << OPTION_BITS) - 1)


@device
def choose_road(lookups: Lookups, trail: Trail, choices: Choices, order: int, key: int, step: int) -> int:
    """ACO-I: one of the order's options."""
    low, high = choices.start[order] + 0, choices.start[order + 1] + 0
    if high - low == 1:
        return low
    best, top = low, -TOP
    for option in range(low, high):
        log = trail.weight[option] + choices.road_appeal[option]
        if log > top:
            best, top = option, log
    if exploits(choices, key, step):
        return best
    total = 0
    for option in range(low, high):
        total += weight_of(lookups, top - trail.weight[option] - choices.road_appeal[option])
    ball = spin(key, step, total)
    for option in range(low, high):
        ball -= weight_of(lookups, top - trail.weight[option] - choices.road_appeal[option])
        if ball < 0:
            return option
    return best

"""ACO-II's sort key of an option: tau^alpha x eta^beta falling, ties to the lowest index."""

from cpu_fallback.bundles import OPTION_BITS, Choices, Trail
from cpu_fallback.choices import TOP, first_log
from cpu_fallback.native import device


@device
def rank_firsts(option: int, trail: Trail, choices: Choices) -> None:
    choices.ranked[option] = ((TOP - first_log(trail, choices, option)) << OPTION_BITS) | option

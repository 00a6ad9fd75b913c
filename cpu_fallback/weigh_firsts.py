"""ACO-II's roulette weight of an option, against the heaviest. The keys are sorted by now."""

from cpu_fallback.bundles import OPTION_BITS, Choices, Tables, Trail
from cpu_fallback.choices import TOP, first_log
from cpu_fallback.fixed_point import weight_of
from cpu_fallback.native import device


@device
def weigh_firsts(option: int, tables: Tables, trail: Trail, choices: Choices) -> None:
    top = TOP - (choices.ranked[0] >> OPTION_BITS)
    choices.weight[option] = weight_of(tables, top - first_log(trail, choices, option))

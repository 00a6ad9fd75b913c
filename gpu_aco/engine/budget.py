"""What a component may spend in one step.

Under a time limit a budget comes from the clock. A run of so many iterations must give one plan on any machine, so
there it is counted in units of work, and grows with the number of the iteration.
"""

from dataclasses import dataclass, field

from gpu_aco.engine.deadline import Deadline
from gpu_aco.engine.lookups import draw

_ENUMERATION_SHARE = 0.45  # of the time left, for one enumeration: two still fit, and the second has better duals
_UNTIMED_VISITS = 400_000_000  # for one enumeration, in the first 64 iterations: some tens of seconds on two cores
_GAINING_SHARE = 0.25  # of the run, for a bound that is still rising; the rest is for the plan, which matters more
_IDLE_SHARE = 0.08  # for one that has stopped: enough to notice if it rises again


@dataclass(frozen=True)
class Budget:
    deadline: Deadline
    seed: int
    iteration: int
    most_visits: int = field(default=1 << 62, kw_only=True)  # a further cap on the nodes of one enumeration

    def key(self, *counters: int) -> int:
        """For random numbers. Each use within an iteration has counters of its own."""
        return draw(self.seed, self.iteration, *counters)

    def visits(self, per_second: float) -> int:
        """The nodes that one enumeration of routes may visit."""
        if not self.deadline.timed:
            return min(self.most_visits, _UNTIMED_VISITS * (1 + self.iteration // 64))
        return int(min(self.most_visits, max(0, self.deadline.left) * _ENUMERATION_SHARE * per_second))

    def can_afford(self, seconds: float) -> bool:
        """Whether a bound that gives nothing for so long should be begun."""
        return not self.deadline.timed or seconds < _GAINING_SHARE * self.deadline.left

    def allows_more(self, seconds_spent: float, cycles_spent: float, is_gaining: bool) -> bool:
        """Whether a bound is still within its share of the run. It also counts its work as so many cycles' worth."""
        share = _GAINING_SHARE if is_gaining else _IDLE_SHARE
        if self.deadline.timed:
            return seconds_spent < share * self.deadline.elapsed
        return cycles_spent < share * (self.iteration + 1)

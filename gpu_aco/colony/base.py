"""What a run asks of a colony."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from gpu_aco.backends.base import Array
from gpu_aco.bound.shares import fair_shares
from gpu_aco.engine.deadline import Deadline
from gpu_aco.engine.device_day import DeviceDay
from gpu_aco.engine.graph import Successors
from gpu_aco.engine.links import HostLinks
from gpu_aco.engine.state import Part
from gpu_aco.model.settings import Settings

BOUND_ABOVE_COST = "one came out above the cost of a plan, which is an error of gpu-aco's"
LONE_IN_DOUBT = "the scheduler could not settle whether some order can ship alone"


class Score(NamedTuple):
    """Of two plans, the one that ships more orders is the better, and after that the cheaper."""

    left_out: int
    cost: int


def score_of(day: DeviceDay, links: HostLinks) -> Score:
    left_out = links.left_out(day)
    return Score(left_out, day.lone_cost - int(links.saving.sum()) - left_out * day.stranded + day.beyond)


@dataclass
class Setup:
    day: DeviceDay
    graph: Callable[[int], Successors]  # builds one of at most so many edges, or finds it built
    most_edges: int  # that the memory and the time allow
    expected_edges: int  # with no cap
    settings: Settings
    seed: int
    memory: int  # bytes, for the graph and all else
    deadline: Deadline
    say: Callable[[str], None]
    report: Callable[[], None]  # call when the cost or the bound has changed

    def tick(self) -> None:
        self.day.backend.wait()
        self.deadline.tick()


class Colony(ABC):
    """`held` is the best plan that the host has, and outlives a device that fails.

    `cost` and `bound` are the ants' own: they charge for an order that is left out, and `standing` does not.
    """

    ants: int

    def __init__(self, setup: Setup, start: HostLinks) -> None:
        self.setup, self.day, self.backend = setup, setup.day, setup.day.backend
        self.held = start
        self.cost = self.day.lone_cost - int(start.saving.sum())
        self.left_out, self._most_is_proved = start.left_out(self.day), False
        self.iteration = 0
        self.bound: int | None = None
        self.bound_note = "it is turned off in the settings"  # where the bound comes from, or why there is none
        self.shares = np.zeros(self.day.count, np.int64)
        self.has_searched = False  # it has made a first plan of its own
        self.seeks_bound = setup.settings["guided.bound"] and not self.day.may_lack_orders
        if self.seeks_bound:
            self.shares = fair_shares(self.day.uncounted(), setup.tick)
            self.bound, self.bound_note = int(self.shares.sum()), "each order's share of a truck"
            self._check_bound()
        elif setup.settings["guided.bound"]:
            self.bound_note = LONE_IN_DOUBT

    def hold(self, links: HostLinks) -> None:
        if (score := score_of(self.day, links)) <= score_of(self.day, self.held):
            self.held, self.left_out = links, score.left_out
            self.cost = self.day.lone_cost - int(links.saving.sum())
            self._check_bound()

    def raise_bound(self, bound: int | None, source: str) -> None:
        """From a search that takes each order's cost alone to be the scheduler's."""
        if bound is None or not self.seeks_bound:
            return
        if self.bound is None or bound - self.day.lone_doubt > self.bound:
            self.bound, self.bound_note = bound - self.day.lone_doubt, source
            self._check_bound()
            self.setup.report()

    def _check_bound(self) -> None:
        """One false bound discredits all others of this day, so the run goes on without any."""
        if self.bound is not None and self.bound > self.cost:
            self.bound, self.bound_note, self.seeks_bound, self._most_is_proved = None, BOUND_ABOVE_COST, False, False

    def standing(self) -> tuple[int, int | None]:
        """The plan's cost, and a bound for all plans that ship as many orders."""
        shift = self.day.beyond - self.left_out * self.day.stranded
        return self.cost + shift, None if self.bound is None else max(0, self.bound + shift)

    @property
    def ships_most(self) -> bool:
        return self._most_is_proved or not self.left_out

    @abstractmethod
    def iterate(self) -> None:
        """One iteration. If Halt cuts it short, the state is still valid, though not an unbroken run's."""

    @abstractmethod
    def collect(self) -> None:
        """Bring `held` up to date."""

    @abstractmethod
    def parts(self) -> dict[str, Part]:
        """All that has a state, under the name that it has in a checkpoint."""

    def close(self) -> None:  # noqa: B027
        """End any process that it has started."""

    def arrays(self) -> dict[str, Array]:
        return {name: array for part in self.parts().values() for name, array in part.arrays().items()}

    def counters(self) -> dict[str, Any]:
        own = {"iteration": self.iteration, "bound": self.bound, "bound_note": self.bound_note}
        own |= {
            "standing": self.standing()[1],
            "most_is_proved": self._most_is_proved,
            "has_searched": self.has_searched,
        }
        return own | {name: part.counters() for name, part in self.parts().items()}

    def restore(self, counters: Mapping[str, Any], arrays: Mapping[str, np.ndarray]) -> None:
        self.iteration = counters["iteration"]
        self._most_is_proved = counters.get("most_is_proved", False)
        self.has_searched = counters.get("has_searched", self.iteration > 0)
        if counters["bound_note"] == BOUND_ABOVE_COST:
            self.bound, self.bound_note, self.seeks_bound = None, BOUND_ABOVE_COST, False
        elif counters["bound"] is not None and counters["bound"] >= (self.bound or 0):
            self.bound, self.bound_note = counters["bound"], counters["bound_note"]
        for name, part in self.parts().items():
            if name in counters:
                part.restore(self.backend, counters[name], arrays)
        self.collect()

"""What the solver asks of a colony."""

from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from gpu_aco.backends.base import Array
from gpu_aco.engine.deadline import Deadline
from gpu_aco.engine.device_day import DeviceDay
from gpu_aco.engine.graph import Successors
from gpu_aco.engine.links import HostLinks
from gpu_aco.model.settings import Settings


@dataclass
class Setup:
    day: DeviceDay
    successors: Successors
    settings: Settings
    seed: int
    memory: int  # bytes, for the graph and all else
    deadline: Deadline
    say: Callable[[str], None]
    report: Callable[[], None]  # call when the cost or the bound has changed


class Colony(ABC):
    """`held` is the best plan that the host has, and outlives a device that fails."""

    ants: int

    def __init__(self, setup: Setup, start: HostLinks) -> None:
        self.setup, self.day, self.backend = setup, setup.day, setup.day.backend
        self.held = start
        self.cost = self.day.lone_cost - int(start.saving.sum())
        self.iteration = 0
        self.bound: int | None = None
        self.why_no_bound = ""

    def tick(self) -> None:
        self.backend.wait()
        self.setup.deadline.tick()

    def hold(self, links: HostLinks) -> None:
        if links.saving.sum() >= self.held.saving.sum():
            self.held = links
            self.cost = min(self.cost, self.day.lone_cost - int(links.saving.sum()))

    @abstractmethod
    def iterate(self) -> None:
        """One iteration. If Halt cuts it short, the state is still valid, though not an unbroken run's."""

    @abstractmethod
    def collect(self) -> None:
        """Bring `held` up to date."""

    @abstractmethod
    def arrays(self) -> dict[str, Array]:
        """The device's part of the state."""

    def close(self) -> None:  # noqa: B027
        """End any process that it has started."""

    def counters(self) -> dict[str, Any]:
        return {"iteration": self.iteration, "bound": self.bound}

    def restore(self, counters: dict[str, Any], arrays: dict[str, np.ndarray]) -> None:
        self.iteration, self.bound = counters["iteration"], counters["bound"]
        for name, array in self.arrays().items():
            self.backend.write(array, arrays[name])
        self.collect()

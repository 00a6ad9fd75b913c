"""A run's time limit, and the one way that a search is stopped from outside."""

import time
from collections.abc import Callable
from dataclasses import dataclass, field

from gpu_aco.backends.clock import RUN_CLOCK


class Halt(Exception):
    """Raised between launches. Its text is the reason."""


Poll = Callable[[], None]  # `Deadline.poll`, or a function that calls it


@dataclass
class Deadline:
    """With `iterations`, the clock may end a run but decides nothing else in it."""

    began: float  # given on the monotonic clock, and kept on RUN_CLOCK
    seconds: float | None = None  # for the search, counted from `began`
    iterations: int | None = None
    stop_reason: str | None = None  # set by a signal handler or a callback
    on_poll: Callable[[], None] = field(default=lambda: None)

    def __post_init__(self) -> None:
        self.began += RUN_CLOCK.now() - time.monotonic()

    @property
    def elapsed(self) -> float:
        return RUN_CLOCK.now() - self.began

    @property
    def timed(self) -> bool:
        return self.iterations is None

    @property
    def left(self) -> float:
        return float("inf") if self.seconds is None else self.seconds - self.elapsed

    @property
    def is_signalled(self) -> bool:
        return self.stop_reason not in (None, "callback")

    @property
    def is_over(self) -> bool:
        """Whether the time is up or a signal has come. A callback stops a run only between launches."""
        return self.left <= 0 or self.is_signalled

    def heed_stop(self) -> None:
        if self.stop_reason:
            raise Halt(self.stop_reason)

    def poll(self) -> None:
        """All long work calls this at least once a second. It raises Halt when the run is to end."""
        self.on_poll()
        self.heed_stop()
        if self.left <= 0:
            raise Halt("time")

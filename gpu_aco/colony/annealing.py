"""The focused ants' temperature: rounds of cooling, each twice as long as the last.

A run of more iterations therefore begins like a run of fewer. Under a time limit, the round that
would leave too little for its successors is stretched to the end instead.
"""

from dataclasses import dataclass

from gpu_aco.engine.deadline import Deadline

_HOT, _COLD = 0.025, 0.001  # shares of a typical lone cost
_STRETCH = 12  # the last round is at most so many times its planned length


@dataclass
class Annealing:
    length: int = 1  # cycles in this round
    done: int = 0
    last_round: float | None = None  # the seconds that were left when it began
    cycle_began: float = 0.0
    cycle_seconds: float = 0.0

    def begin_cycle(self, deadline: Deadline) -> bool:
        """Whether a new round begins."""
        if not deadline.timed:
            self.last_round = None
        elif self.last_round is not None and deadline.left > self.last_round:  # resumed with more time
            self.last_round, self.done = None, 0
        fresh = self.done == 0 and self.last_round is None
        if deadline.timed:
            if fresh and deadline.left < _STRETCH * self.length * self.cycle_seconds:
                self.last_round = deadline.left
            self.cycle_began = deadline.elapsed
        return fresh

    def temperature(self, share_of_cycle: float, deadline: Deadline) -> float:
        gone = (
            (self.done + share_of_cycle) / self.length
            if self.last_round is None
            else 1 - deadline.left / self.last_round
        )
        return _HOT + (_COLD - _HOT) * min(1.0, gone)

    def end_cycle(self, deadline: Deadline) -> None:
        if deadline.timed:
            self.cycle_seconds = deadline.elapsed - self.cycle_began
        self.done += 1
        if self.done >= self.length and self.last_round is None:
            self.length, self.done = 2 * self.length, 0

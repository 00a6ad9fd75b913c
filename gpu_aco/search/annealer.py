"""Launch the ruin-and-recreate kernel: cut solutions into subproblems, and anneal each by itself.

A large day has one solution, and enough subproblems for all threads. A small day has several solutions side by side,
which the partition crossover later combines.
"""

import math

import numpy as np

from cpu_fallback.structs.day import DayArrays
from cpu_fallback.structs.ruin_recreate import MAX_PHEROMONE, RuinRecreateJob, SubproblemSize, Workspace
from cpu_fallback.structs.solution import Solution
from gpu_aco.backends.base import Array
from gpu_aco.backends.workspace import allocate_workspaces, workspace_bytes
from gpu_aco.engine.lookups import halved
from gpu_aco.engine.setup import Setup
from gpu_aco.engine.solution import HostSolution, copy_solution, download_solution, side_by_side
from gpu_aco.engine.state import Part
from gpu_aco.search.subproblems import Subproblems, cut, share_trucks
from gpu_aco.search.unassigned_penalty import UnassignedPenalty

# The temperatures and sizes were tuned by trial on days of many small orders.
_HOT = 0.1  # of a typical truck
_SMALL_DAY_HOT = 0.25  # on a day so small that its solutions have time to cool from there
_HALVINGS = 8  # of the temperature, from the start of a round to its end
_TRUCKS = 24  # in a subproblem. A larger one has slower ants, and a smaller one too few trucks to trade between.
_ORDERS = 200, 500  # in a subproblem, at least and at most
_COUNTED_ORDERS = 100, 150  # solutions with counted trucks cannot be crossed, so threads do better to share one
_WORK_PER_ORDER = 20_000  # in an ordinary run: some ten ants
_SMALL_DAY = 600  # orders. A smaller day has solutions side by side that come to this many,
_MOST_SOLUTIONS = 8  # but no more than these, unless the device needs more
_PACKING_UNTIL = 0.8  # of a round; its end is for the cost alone
_ORDERS_PER_LAUNCH = 128  # per ant that the device runs at once, so that a launch is under a second


class Annealer(Part):
    def __init__(self, setup: Setup) -> None:
        self._setup, self.day, day, backend = setup, setup.day, setup.day, setup.day.backend
        self._memory = setup.memory // 3
        self._parallel = max(1, backend.width // 16) if setup.deadline.timed else 2  # subproblems that fill the device
        self._least_orders, self._most_orders = _COUNTED_ORDERS if day.counted_types else _ORDERS
        for_a_small_day = min(_MOST_SOLUTIONS, _SMALL_DAY // day.count // 2 * 2)
        self._hot = day.money.ticks(_SMALL_DAY_HOT if for_a_small_day > 2 else _HOT)
        count = self._solution_count(for_a_small_day)
        self._all, self.solutions_in_work = side_by_side(day, count)
        self._has_news = False
        self._at_once = max(2, backend.width * _ORDERS_PER_LAUNCH // _ORDERS[0] // 2 * 2)  # subproblems in a launch
        self.penalty = UnassignedPenalty(day) if day.unassigned_penalty else None
        self._ants_run = backend.full(self._at_once, "int64")
        self._pheromone = backend.full(count * day.count, "int32", MAX_PHEROMONE // 4)
        self._deposit = MAX_PHEROMONE // 8 if setup.settings["colony.alpha"] > 0 else 0

    def _solution_count(self, for_a_small_day: int) -> int:
        day = self.day
        subproblems = math.ceil(day.count / self._most_orders)  # of one solution
        wanted = math.ceil(self._parallel / subproblems)
        if subproblems == 1:
            wanted = max(wanted, for_a_small_day)
        size = SubproblemSize(min(day.count, self._most_orders), day.max_route_size)
        return max(1, min(wanted, self._memory // (workspace_bytes(Workspace, size) * subproblems)))

    def _subproblem_orders(self, solution: HostSolution) -> int:
        orders, solutions = self.day.count, len(self.solutions_in_work)
        if solutions > 1 and orders <= self._most_orders:
            return orders
        wanted = _TRUCKS * orders // len(solution.first_orders())
        subproblems = math.ceil(orders / max(self._least_orders, min(wanted, self._most_orders)))
        subproblems += -subproblems % math.ceil(self._parallel / solutions)  # up to a multiple, so no thread idles
        return max(math.ceil(orders / subproblems), min(self._least_orders, 2 * self.day.max_route_size))

    def take_news(self) -> list[Solution]:
        """The solutions, if they have changed since this was last asked."""
        has_news, self._has_news = self._has_news, False
        return self.solutions_in_work if has_news else []

    def start_from(self, solution: Solution) -> None:
        for own in self.solutions_in_work:
            copy_solution(self.day.backend, own, solution)

    def run(self, key: int, cooled: float, length: float = 1, without_carrier: np.ndarray | None = None) -> None:
        """Cut the solutions anew, and run ants at one temperature. `cooled` goes from 0 to 1 in a round.

        `length` is in ordinary runs. The ants take the orders flagged in `without_carrier` to have no carrier.
        """
        day = self.day
        day.table_legs()
        solutions, self._has_news = self._download(), True
        subproblems = cut(day, solutions, self._subproblem_orders(solutions[0]), key)
        job = RuinRecreateJob(
            first_orders=self._put("first orders", subproblems.first_orders),
            start=self._put("subproblem start", subproblems.start),
            solution=self._put("subproblem solution", subproblems.solution),
            ants_run=self._ants_run,
            pheromone=self._pheromone,
            true_lone_cost=day.arrays.lone_cost,
            spare_trucks=self._put("spare trucks", share_trucks(day, subproblems, solutions, key)),
            scale=day.money.scale,
            offset=0,
            max_route_size=day.max_route_size,
            key=key,
            temperature=halved(self._hot, cooled * _HALVINGS),
            work_per_member=int(_WORK_PER_ORDER * length),
            deposit=self._deposit,
            packing_reward=self.penalty.packing_reward() if self.penalty and cooled < _PACKING_UNTIL else 0,
            opens_at_a_loss=int(day.opens_at_a_loss),
        )
        arrays = self._arrays_for_ants(without_carrier)
        self._launch(subproblems, arrays, job)
        if self.penalty:
            self.penalty.learn(self._download())

    def _download(self) -> list[HostSolution]:
        whole, count = download_solution(self.day.backend, self._all), len(self.solutions_in_work)
        return [HostSolution(*columns) for columns in zip(*(np.split(each, count) for each in whole), strict=True)]

    def _put(self, name: str, values: np.ndarray) -> Array:
        space = self.day.backend.space(name, len(values), "int32")
        if len(values):
            self.day.backend.write(space, values)
        return space

    def _arrays_for_ants(self, without_carrier: np.ndarray | None) -> DayArrays:
        """The day with the lone costs that the ants are to go by."""
        day = self.day
        if not self.penalty and without_carrier is None:
            return day.arrays
        lone_costs = self.penalty.lone_costs() if self.penalty else day.lone_costs
        if without_carrier is not None:
            lone_costs = np.where(without_carrier, day.own_costs[day.source], lone_costs)
        space = day.backend.space("lone costs for ants", day.count, "int64")
        day.backend.write(space, lone_costs)
        return day.arrays._replace(lone_cost=space)

    def _launch(self, subproblems: Subproblems, arrays: DayArrays, job: RuinRecreateJob) -> None:
        day, backend, total = self.day, self.day.backend, len(subproblems.solution)
        size, offset = SubproblemSize(int(subproblems.orders.max()), day.max_route_size), 0
        while offset < total:
            self._setup.poll()
            count = max(1, min(self._at_once, total - offset, self._memory // workspace_bytes(Workspace, size)))
            try:
                workspaces = allocate_workspaces(backend, Workspace, size, count)
            except MemoryError:
                if count == 1:
                    raise
                self._at_once = count // 2
                continue
            arguments = (arrays, day.places, day.stops, day.lookups, self._all, job._replace(offset=offset), workspaces)
            backend.launch("ruin_and_recreate", count, *arguments, candidates=64)
            offset += count

    @property
    def ants_run(self) -> int:
        return self.day.backend.total(self._ants_run)

    def arrays(self) -> dict[str, Array]:
        return {"pheromone": self._pheromone}

    def solutions(self) -> dict[str, Solution]:
        return {"solutions": self._all}

    def parts(self) -> dict[str, Part]:
        return {"penalty": self.penalty} if self.penalty else {}

"""The bound for long routes: column generation over ng-routes, in stages that each keep more of the rules.

It has a master problem of its own, since most ng-routes are no real routes. The duals are stabilised: each round prices
at a point between the last prices and the master problem's (Wentges, 1997), and later stages also keep them in a box.
"""

import numpy as np

from cpu_fallback.structs.route import Routes
from gpu_aco.backends.base import Array, Backend
from gpu_aco.bound.ng_labelling import NgLabelling, room_for_labels
from gpu_aco.bound.ng_tables import levels_of
from gpu_aco.cycle.components import Bound, Context
from gpu_aco.engine.budget import Budget
from gpu_aco.engine.incumbent import BY_NG_ROUTES
from gpu_aco.engine.route_list import sequences_of
from gpu_aco.engine.state import Counters, Part, SavedArrays
from gpu_aco.master.problem import LONG_SOLVE, MasterProblem

_STRICT_ROOMS = (0, 40, 100, 256)  # labels in a bucket, stage by stage. The first stage makes only loose passes.
_PATIENCE = 25  # rounds without a rise, after which the bound gets less of the run
_LEAST_RISE = 5000  # a bound has risen if it has gained more than itself over this
_CONVERGED_AT = 1.5e-3  # a stage is over when the master problem's value is within this share of the round's bound,
_LEAST_ROUNDS, _MOST_ROUNDS = 4, 400  # or after the most rounds
_BOX = 200  # a strict round moves a price by at most the order's cost alone over this
_FIRST_STAGE_ROUNDS = 30  # about. Its first rounds give nothing, so it is begun only with time for all of them.
_SECONDS_PER_BUCKET = 1e-4  # over the ants that the device runs at once: a guess,
_WIDEST_GUESS = 512  # which takes no device to be wider than this
_LABELS_PER_BUCKET = 16  # setting up a bucket takes as long as weighing so many labels
_LABELS_PER_CYCLE = 15_000  # per order, take as long as a cycle's ants. This counts where the clock may not decide.


class _Stages(Part):
    """The state of the column generation. It is made only if the bound is begun."""

    kept = ("stage", "rounds", "idle_rounds", "seconds", "labels", "bound")

    def __init__(self, context: Context, room: int, memory: int) -> None:
        self._day, self._room, self._poll, shares = context.master.day, room, context.setup.poll, context.fair_shares
        self._labelling: NgLabelling | None = None
        self.master = MasterProblem(self._day, memory, uses_prices=True, poll=self._poll)
        self.master.set_prices(shares + shares // 8)
        self._centre = self._day.backend.upload(np.maximum(0, shares))  # the prices of the last round
        self.stage = self.rounds = self.idle_rounds = self.bound = 0
        self.seconds, self.labels = 0.0, 0  # that it has taken

    def is_due(self, budget: Budget) -> bool:
        has_used_all_room = self.stage > 1 and _STRICT_ROOMS[self.stage - 1] >= self._room
        if not self._room or self.stage == len(_STRICT_ROOMS) or has_used_all_room:
            return False
        cycles = self.labels / (_LABELS_PER_CYCLE * self._day.count)
        return budget.allows_more(self.seconds, cycles, is_gaining=self.idle_rounds < _PATIENCE)

    def run_round(self, context: Context) -> bool:
        """Price ng-routes, and solve the master problem with them. Returns whether the stage has converged."""
        day, master, deadline = self._day, self.master, context.setup.deadline
        began, is_strict = deadline.elapsed, self.stage > 0
        self._labelling = self._labelling or NgLabelling(day, self._room, self._poll)
        centre = day.backend.download(self._centre)
        towards = master.prices() - centre
        centre += towards // 2 if is_strict else towards * 3 // 10
        day.backend.write(self._centre, centre)

        bound, labels = self._labelling.price(centre, master.pool, _STRICT_ROOMS[self.stage])
        has_risen = bound > self.bound + self.bound // _LEAST_RISE
        self.idle_rounds = self.idle_rounds + 1 if is_strict and not has_risen else 0
        self.bound, self.rounds = max(self.bound, bound), self.rounds + 1
        master.solve(context.best_for_master, LONG_SOLVE)
        value = int(master.prices().sum())
        if is_strict:  # far from the best prices, a strict pass prunes nothing
            box = day.cheapest_alone // _BOX + 1
            master.set_prices(np.clip(master.prices(), centre - box, centre + box))

        self.seconds += deadline.elapsed - began
        self.labels += labels + _LABELS_PER_BUCKET * self._labelling.buckets
        has_converged = self.rounds >= _LEAST_ROUNDS and value - bound <= _CONVERGED_AT * value
        return has_converged or self.rounds >= _MOST_ROUNDS

    def feasible_routes(self) -> Routes:
        """The pool at its true costs, with size 0 for each ng-route that is no real route or saves nothing."""
        day, listed = self._day, self.master.pool.download()
        routes = sequences_of(listed)
        cost = day.costs(routes, poll=self._poll).cost if routes else np.zeros(0, np.int64)
        saving = np.array([day.lone_costs[route].sum() for route in routes], np.int64) - cost
        is_sound = np.array([day.host.rules.min_orders <= len(route) == len(set(route)) for route in routes], bool)
        size = np.where(is_sound & (cost >= 0) & (saving > 0), listed.size, 0)
        return Routes(*map(day.backend.upload, listed._replace(size=size, saving=saving)))

    def begin_next_stage(self) -> None:
        """The pool is emptied, since the last stage's routes may break this one's rules."""
        self.master.pool.clear()
        self.master.set_prices(self._day.backend.download(self._centre))
        self.stage, self.rounds, self.idle_rounds = self.stage + 1, 0, 0

    def arrays(self) -> dict[str, Array]:
        return {"centre": self._centre}

    def parts(self) -> dict[str, Part]:
        return {"master": self.master}


class NgPricing(Bound):
    name = "ng_pricing"
    is_fallback = True

    def __init__(self, context: Context) -> None:
        super().__init__(context)
        self.stages: _Stages | None = None

    def step(self, budget: Budget) -> None:
        if not self.stages and self._room() and budget.can_afford(self._first_stage_seconds()):
            self._begin_stages()
        while self.stages and self.stages.is_due(budget):
            has_converged = self.stages.run_round(self.context)
            self.incumbent.raise_bound(self.stages.bound, BY_NG_ROUTES)
            if has_converged:
                self._hand_to_search(self.stages)
                self.stages.begin_next_stage()

    def _room(self) -> int:
        """The bound has half of the memory, and its labels seven eighths of that."""
        return room_for_labels(self.context.master.day, self.setup.memory // 2 * 7 // 8)

    def _begin_stages(self) -> None:
        self.stages = _Stages(self.context, self._room(), self.setup.memory // 16)

    def _first_stage_seconds(self) -> float:
        day = self.context.master.day
        buckets = day.count * int(levels_of(day).of_vehicle.max())
        return _FIRST_STAGE_ROUNDS * buckets * _SECONDS_PER_BUCKET / min(day.backend.width, _WIDEST_GUESS)

    def _hand_to_search(self, stages: _Stages) -> None:
        """Give its duals and its feasible routes to the searches' master problem, and round that to a plan."""
        if not self.setup.settings["guided.prices"] or self.setup.day.counted_types:
            return
        master, routes = self.context.master, stages.feasible_routes()
        master.pool.append_filled(routes, len(routes.size))
        master.set_prices(stages.master.prices())
        self.context.solve_master(LONG_SOLVE)
        self.incumbent.adopt(master.dive())

    def parts(self) -> dict[str, Part]:
        return {"stages": self.stages} if self.stages else {}

    def restore(self, backend: Backend, counters: Counters, arrays: SavedArrays) -> None:
        if "stages" in counters:
            self._begin_stages()
        super().restore(backend, counters, arrays)

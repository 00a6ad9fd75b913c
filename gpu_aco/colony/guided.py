"""Our colony. Rebuilding ants edit routes, focused ants place whole ones, and prices guide and bound both."""

from collections.abc import Mapping
from itertools import count
from typing import Any

import numpy as np

from cpu_fallback.bundles import Links
from gpu_aco.bound.fleet_proof import FleetProof
from gpu_aco.bound.prover import Prover
from gpu_aco.bound.relaxing import Relaxing
from gpu_aco.colony.ants.focused import wave_size
from gpu_aco.colony.ants.rebuilding import RebuildingAnts, worth_a_full_truck
from gpu_aco.colony.base import Colony, Setup
from gpu_aco.colony.best import Best
from gpu_aco.colony.effort import Effort
from gpu_aco.colony.placing import MOSTLY_SHORT, Placing
from gpu_aco.colony.rounds import Rounds
from gpu_aco.engine.links import HostLinks, download_plan, upload_plan
from gpu_aco.engine.lookups import draw
from gpu_aco.engine.state import Part
from gpu_aco.pool.market import Market

_CUTS = 8  # of the rebuilding ants' plans into patches, in a whole cycle
_NEAR = 0.9  # of the cost: above this, relaxed routes would not better a bound on short routes
_STILL_MERGING = 0.85  # of the trucks a turn ago: with fewer than this, the first plan gets another turn
_STILL_PACKING = 0.95  # of the trucks two turns ago: with fewer than this, packing goes on
_LONGEST_TURN = 4  # of packing, in ordinary turns
_STILL_GAINING = 0.002  # of the cost: new trucks are tried, and filled, while that gains more than this
_POLISHING = 0.2  # with less of a round than this, rebuilding ants begin nearly cold


class Guided(Colony):
    def __init__(self, setup: Setup, start: HostLinks) -> None:
        super().__init__(setup, start)
        day, settings, deadline = self.day, setup.settings, setup.deadline
        self.ants = wave_size(day, settings["colony.ants"], deadline.timed)
        self.best, self.rounds, self.effort = Best(day, start), Rounds(deadline), Effort()
        self.market = Market(day.uncounted(), setup.memory // 3, settings["guided.prices"], setup.tick)
        self.rebuilding = RebuildingAnts(
            day, deadline.timed, settings["colony.alpha"] > 0, setup.memory // 3, setup.tick
        )
        self.placing: Placing | None = None
        self.relaxing: Relaxing | None = None
        self.prover = Prover(day, deadline, setup.say)

    def iterate(self) -> None:
        """One cycle. A round of them gives its first part to rebuilding, and the rest to placing."""
        if not self.iteration or not self.has_searched:
            self._make_first_plan()
            self.has_searched = True
        if self.rounds.begin_cycle():
            self._begin_round()
        turn = self._turn()
        if self.rounds.gone(0) < turn:
            self._rebuild(turn)
        if turn < 1 and self.rounds.gone(1) > turn and not self._is_proved():
            self._place(turn)
        if self.day.counted:
            self._search_uncounted()
        self.rounds.end_cycle(counts=turn > _POLISHING or not self.placing or self.placing.scouts.ripe)
        self._raise_other_bounds()
        self._prove()
        self.iteration += 1

    def _make_first_plan(self) -> None:
        """It needs no graph, and shows how long the day's routes are."""
        setup, began = self.setup, self.setup.deadline.elapsed
        if setup.settings["guided.proof"]:
            self.prover.expect(setup.expected_edges)
        if not setup.settings["guided.rebuilding_ants"] and not self.day.counted:
            return
        self.rebuilding.start_from(self.best.kept_plan)
        trucks: list[int] = []  # after each turn. Where ants are slow, two turns do not show how long routes can be.
        while len(trucks) < 2 or trucks[-1] < _STILL_MERGING * trucks[-2]:
            self.rebuilding.run(self._key(0, len(trucks)), 0.5, 0.25)
            self._adopt(*self.rebuilding.take_news())
            trucks.append(len(np.unique(self.held.truck)))
        self._try_new_trucks()
        self.effort.guess(self.held, self.cost, setup.expected_edges)
        if self.effort.long_share > 0.5 and setup.deadline.timed:
            self.rounds.cycle_seconds = 2 * (setup.deadline.elapsed - began)

    def _try_new_trucks(self) -> None:
        """A truck may beat the carriers only when it is nearly full, and no one ant moves so many orders.

        So ants pack the carriers' orders as if there were no carriers, and the trucks that pay are kept.
        """
        for attempt in count():
            if not (hopeful := worth_a_full_truck(self.day, self.held)).any():
                return
            before = self.cost
            self._pack(hopeful, attempt)
            self._fill_new_trucks(attempt)
            if before - self.cost <= _STILL_GAINING * before:
                return

    def _pack(self, hopeful: np.ndarray, attempt: int) -> None:
        self.rebuilding.start_from(self.best.kept_plan)
        trucks: list[int] = []  # after each turn
        while len(trucks) < 3 or trucks[-1] < _STILL_PACKING * trucks[-3]:
            length = min(_LONGEST_TURN, 2 ** len(trucks) / 4)  # an ant that empties a full truck takes long
            self.rebuilding.run(self._key(4, attempt, len(trucks)), 0.6, length, without_carrier=hopeful)
            trucks.append(len(np.unique(self.backend.download(self.rebuilding.plans[0].truck))))
        for plan in self.rebuilding.take_news():
            links = download_plan(self.backend, plan)
            links.dissolve_losing_trucks(self.day)
            self._adopt(upload_plan(self.backend, links))

    def _fill_new_trucks(self, attempt: int) -> None:
        """This is done cold, since heat would dissolve a truck that only just pays."""
        for turn in count():
            before = self.cost
            self.rebuilding.start_from(self.best.kept_plan)
            self.rebuilding.run(self._key(5, attempt, turn), 1.0)
            self._adopt(*self.rebuilding.take_news())
            if before - self.cost <= _STILL_GAINING * before:
                return

    def _begin_round(self) -> None:
        self.effort.review()
        if self.iteration and (self.setup.settings["guided.rebuilding_ants"] or self.day.counted):
            self._try_new_trucks()
        self.rebuilding.start_from(self.best.kept_plan)
        self.best.restart()

    def _turn(self) -> float:
        """The share of this round after which placing takes over, if that leaves it enough to be of use."""
        if self.day.counted:  # whole routes are placed with no regard to the counts
            return 1
        if not self.setup.settings["guided.rebuilding_ants"]:
            return 0
        rest = 1 - self.effort.rebuilding
        return 1 - rest if rest > 0.1 or (rest * self.rounds.length >= 1 and self.rounds.last_round is None) else 1

    def _rebuild(self, turn: float) -> None:
        before, warmest = self.cost, 0.6 if turn < _POLISHING else 0.0
        for cut in range(_CUTS):
            if self.rounds.gone(cut / _CUTS) >= turn:
                break
            cooled = min(1, self.rounds.gone((cut + 1) / _CUTS) / turn)
            length = min(1, max(0.25, turn * self.rounds.length * _CUTS))
            self.rebuilding.run(self._key(3, cut), warmest + (1 - warmest) * cooled, length)
            if self.day.stranded:  # only some of these plans ship every order
                self._adopt(*self.rebuilding.take_news())
        self._adopt(*self.rebuilding.take_news())
        for plan in self.rebuilding.plans * (not self.day.counted):
            self.market.pool.add_plan(plan, self.day.width)
        if self.market.pool.count > self.market.per_order * self.day.count // 4 and not self.placing:
            self.market.reprice(self.best.kept_plan, 100)
        self._credit("rebuilding", before)

    def _place(self, turn: float) -> None:
        before, settings, plan = self.cost, self.setup.settings, self.best.mended_plan
        placing = self.placing = self.placing or self._new_placing()
        ripe = placing.scouts.ripe
        placing.scout(plan, self._key(1), self._adopt)
        placing.search(plan, self.cost, self.iteration)
        self.raise_bound(placing.settling.bound, "the exhaustive search")
        if placing.cycles < 3 or not ripe or not settings["guided.focused_ants"]:
            self._adopt(self.market.dive())
        if settings["guided.focused_ants"] and not self._is_proved():
            brief = not placing.scouts.ripe  # while scouts still gain much, a short round of its own
            copies = placing.focused.run(
                self.market, plan, self._key(2), brief,
                lambda share: share if brief else max(0, self.rounds.gone(share) - turn) / (1 - turn),
            )  # fmt: skip
            self.best.keep(*copies)
            self._adopt()
        placing.cycles += 1
        self._credit("placing", before)

    def _search_uncounted(self) -> None:
        """Where routes are short, the day with no counts gives a bound, and the prices for a proof."""
        if self.seeks_bound and self.effort.long_share < MOSTLY_SHORT:
            self.placing = self.placing or self._new_placing()
            self.placing.search(self._uncounted_plan(), self.cost, self.iteration)
            self.raise_bound(self.placing.settling.bound, "the exhaustive search")

    def _raise_other_bounds(self) -> None:
        """Where the exhaustive search gives none, triage does on short routes, and else relaxed routes."""
        placing = self.placing if self.placing and self.placing.searching else None
        if not self.seeks_bound or self._is_proved():
            return
        if not placing or not (placing.settling.may_give_bound(self.iteration) or self._triage(placing)):
            self._relax()

    def _triage(self, placing: Placing) -> bool:
        """Returns whether its bound is near."""
        routes = self.market.pool.count
        for bound in placing.rationing.bounds(placing.settling, self.iteration):
            self.raise_bound(bound, "a search with triage")
        if self.market.pool.count > routes:
            self.market.reprice(self._uncounted_plan(), 200)
        return placing.rationing.bound > _NEAR * self.cost

    def _relax(self) -> None:
        """Their prices and routes go to the pool."""
        if not self.relaxing and Relaxing.is_affordable(self.market.day, self.setup.memory // 2, self.setup.deadline):
            self.relaxing = self._new_relaxing()
        while (relaxing := self.relaxing) and relaxing.is_due(self.iteration):
            is_settled = relaxing.run(self._uncounted_plan())
            self.raise_bound(relaxing.bound, "relaxed routes")
            if is_settled:
                self._take_routes(relaxing)
                relaxing.next_stage()

    def _take_routes(self, relaxing: Relaxing) -> None:
        if self.setup.settings["guided.prices"] and not self.day.counted:
            self.market.pool.append_filled(*relaxing.feasible_routes())
            self.market.set_cents(relaxing.market.cents())
            self.market.reprice(self.best.kept_plan, 200)
            self._adopt(self.market.dive())

    def _uncounted_plan(self) -> Links:
        return upload_plan(self.backend, HostLinks.lone(self.day.count)) if self.day.counted else self.best.kept_plan

    def _new_relaxing(self) -> Relaxing:
        return Relaxing(self.market.day, self.shares, self.setup.memory // 2, self.setup.deadline, self.setup.tick)

    def _prove(self) -> None:
        if not self.placing or not self.seeks_bound or not self.setup.settings["guided.proof"] or self._is_proved():
            return
        if proof := self.prover.prepare(self.placing.settling, self.held, self.iteration):
            try:
                self.prover.run(proof)
            finally:
                self.hold(proof.links)
                self._most_is_proved |= isinstance(proof, FleetProof) and proof.is_complete
                self.raise_bound(proof.bound, "the exhaustive search")
                self._adopt(upload_plan(self.backend, proof.links))

    def _new_placing(self) -> Placing:
        return Placing(self.setup, self.market, self.ants, self.effort.long_share)

    def _key(self, *counters: int) -> int:
        return draw(self.setup.seed, self.iteration, *counters)

    def _is_proved(self) -> bool:
        return self.bound is not None and self.cost <= self.bound and self.ships_most

    def _credit(self, side: str, before: int) -> None:
        if self.iteration > 1:  # any ant can better the first plans
            self.effort.credit(side, max(0, before - self.cost))  # a plan that ships more may cost more

    def _adopt(self, *plans: Links) -> None:
        self.best.take(*plans)
        self.hold(download_plan(self.backend, self.best.kept_plan))
        self.setup.report()

    def collect(self) -> None:
        self.best.take(*self.rebuilding.take_news())
        self.hold(download_plan(self.backend, self.best.kept_plan))

    def close(self) -> None:
        self.prover.highs.stop()

    def parts(self) -> dict[str, Part]:
        parts: dict[str, Part] = {
            name: getattr(self, name) for name in ("best", "rounds", "effort", "market", "rebuilding", "prover")
        }
        if self.rebuilding.pressure:
            parts["pressure"] = self.rebuilding.pressure
        if self.relaxing:
            parts |= {"relaxing": self.relaxing, "relaxed market": self.relaxing.market}
        if self.placing:
            parts |= {"placing": self.placing, "scouts": self.placing.scouts, "settling": self.placing.settling}
            parts["rationing"] = self.placing.rationing
        return parts

    def restore(self, counters: Mapping[str, Any], arrays: Mapping[str, np.ndarray]) -> None:
        self.effort.restore(self.backend, counters.get("effort", {}), arrays)
        if "placing" in counters:
            self.placing = self._new_placing()
        if "relaxing" in counters:
            self.relaxing = self._new_relaxing()
        start = self.held
        super().restore(counters, arrays)
        if self.held is start:  # a start plan, or one from a lost GPU, that is ahead of the checkpoint
            self.best.take(upload_plan(self.backend, start))

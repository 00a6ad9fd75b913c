"""Our colony: prices guide scouts that build single trucks, and focused ants that mend one plan."""

from contextlib import suppress
from dataclasses import asdict, dataclass
from typing import Any

import numpy as np

from cpu_fallback.bundles import Routes
from gpu_aco.backends.base import Array
from gpu_aco.bound.exhaustive import Exhaustive
from gpu_aco.bound.highs import Highs
from gpu_aco.bound.proof import Proof
from gpu_aco.colony.annealing import Annealing
from gpu_aco.colony.ants.focused import FocusedAnts
from gpu_aco.colony.ants.pheromone import Pheromone
from gpu_aco.colony.ants.scouts import Scouts
from gpu_aco.colony.ants.whole import Waves
from gpu_aco.colony.base import Colony, Setup
from gpu_aco.colony.dive import dive
from gpu_aco.colony.pool import Pool
from gpu_aco.colony.pricing import Pricer
from gpu_aco.engine.links import Blender, HostLinks, copy_plan, download_plan, upload_plan
from gpu_aco.engine.lookups import draw
from gpu_aco.engine.money import Money
from gpu_aco.engine.route_list import RouteList

_ANTS = 2048  # in a wave of focused ants, where the hardware may not decide
_FOCUSED_PER_ORDER = 64  # in a cycle
_ANTS_PER_CALL = 16_384  # between two looks at the clock
_ROUTES_PER_ORDER = 40
_BYTES_PER_ROUTE = 400  # in the pool, with its offers, keys and spare copy
_MAX_POOL = 5_000_000  # with as many newcomers, it still fits a key's 24 bits
_NEAR_MISS = 0.4  # of a typical lone cost: the reduced cost up to which a route is kept
_LISTINGS = (0.04, 0.1, 0.2)  # likewise: up to these, in turn, every route is listed
_LISTED_PER_ORDER = 100
_SETTLED = 2e-4  # the prices are good enough once a search moves their sum by less than this share
_RIPE = 5e-4  # likewise for the pool and a wave of scouts
_VISITS = 400_000_000  # of one search, where the clock may not decide
_VISITS_PER_SECOND = 250_000  # per ant that the device runs at once: a low guess
_SEARCH_SHARE = 0.45  # of the time left, for one search
_PROOF_ROUTES = 12_000
_PROOF_LIKELY = 20_000  # edges
_PROOF_NODES = 500


@dataclass
class Stage:
    """How far the search and the proof have come."""

    width: int = 3  # of the next search; short routes first, since those find most of the prices cheaply
    searches: int = 0  # at that width
    visits: int = 0  # that the next search is expected to take
    ripe: bool = False  # the pool is worth a full cycle of focused ants
    settled: bool = False  # a search of full width found next to nothing
    listings: int = 0  # done, of those in _LISTINGS
    next_proof: int = 0  # the iteration from which one may be tried
    proofs: int = 0


class Guided(Colony):
    def __init__(self, setup: Setup, start: HostLinks) -> None:
        super().__init__(setup, start)
        day, backend, settings, count = self.day, self.backend, setup.settings, self.day.count
        fitted = max(backend.width, min(count // 6, _ANTS))
        self.ants = settings["colony.ants"] or (fitted if setup.deadline.timed else _ANTS)
        self.money = money = Money(day.lone)
        self.pheromone = Pheromone(day, setup.successors.edges, settings)
        self.scouts = Scouts(day, setup.successors, self.pheromone, money)
        self.search = Exhaustive(day, setup.successors, self.tick)
        self.pool, self.pricer = Pool(backend, count), Pricer(backend, money)
        self._dive_pool = Pool(backend, count)
        self.focused = FocusedAnts(day, self.pheromone.lookups, money, self.ants)
        self.blender, self.highs = Blender(backend, count), Highs(min(4, backend.threads))
        opening = day.lone * 2 // 5 * settings["guided.prices"]
        self.prices = money.prices(backend.upload((opening << money.up >> money.down).astype(np.int32)))
        self.safe_prices = backend.full(count, "int64")
        self.best, self.plan = upload_plan(backend, start), upload_plan(backend, start)
        self.stage, self.annealing = Stage(width=min(3, day.width)), Annealing()

        self._room = max(count, min(_MAX_POOL, setup.memory // 3 // _BYTES_PER_ROUTE))
        self._per_order = max(1, min(_ROUTES_PER_ORDER, 2 * self._room // count))
        if self._per_order < _ROUTES_PER_ORDER:
            setup.say(f"The pool is capped at {self._per_order} routes an order. Raise colony.memory_mb for more.")
        self._searching = settings["guided.bound"] and settings["guided.prices"]
        self.why_no_bound = "the exhaustive search did not finish; more time may give one"
        if setup.successors.capped or not self._searching:
            self.why_no_bound = (
                "the successor graph was capped" if self._searching else "it is turned off in the settings"
            )

    def close(self) -> None:
        self.highs.stop()

    def iterate(self) -> None:
        first, ripe = self.iteration == 0, self.stage.ripe
        if first:
            self._expect_proof()
            self._build_greedily()
        for wave in range(1 if ripe else 2):
            self._scout(wave)
            if first and not wave:  # a large day may have no time for more
                self._dive()
        searched = self._search()
        if first and searched:
            self._search()
        while self._is_cheap_to_settle() and self._search():
            pass
        if self.iteration and not searched:
            self._list()
        if self.iteration < 3 or not ripe or not self.setup.settings["guided.focused_ants"]:
            self._dive()
        if self.setup.settings["guided.focused_ants"] and not self._is_proved():
            self._focus()
        if self.setup.settings["guided.proof"] and self.stage.settled and not self._is_proved():
            self._prove()
        self.iteration += 1

    def _key(self, *counters: int) -> int:
        return draw(self.setup.seed, self.iteration, *counters)

    def _is_proved(self) -> bool:
        return self.bound is not None and self.cost <= self.bound

    def _price_cents(self) -> np.ndarray:
        loss = self.backend.download(self.prices.loss).astype(np.int64)
        return self.day.lone - (loss << self.money.down >> self.money.up)

    def _adopt(self, plan: Any) -> None:
        """Let the best plan and the one being mended each take the patches where `plan` is cheaper."""
        self.blender.blend(self.plan, plan)
        self.collect()
        self.setup.report()

    def collect(self) -> None:
        self.blender.blend(self.best, self.plan)
        self.hold(download_plan(self.backend, self.best))

    def _build_greedily(self) -> None:
        """One of the paper's ants, so that there is a fair plan at once."""
        waves = Waves(self.day, self.setup.successors, self.pheromone, 1, 0)
        waves.run(self._key(0), 1, self.tick)
        self._adopt(upload_plan(self.backend, waves.best_links()))

    def _reprice(self, steps: int) -> None:
        """Thin the pool to each order's best routes, and move the prices toward its optimum."""
        pool = self.pool
        pool.add_plan(self.plan, self.day.width)
        pool.drop_doubles()
        self.tick()
        pool.keep_only(pool.flag_best(self.prices, self._per_order, self.money.ticks(_NEAR_MISS)))
        if self.setup.settings["guided.prices"]:
            self.pricer.run(pool, self.prices, steps, self.tick)

    def _scout(self, wave: int) -> None:
        ants = max(_ANTS, self.day.count * (1 if self.stage.settled else 4))
        if self.setup.deadline.timed:
            ants = max(ants, self.backend.width)
        before = 0 if self.stage.ripe else int(self._price_cents().sum())
        self.scouts.run(self.pool, self.prices, self._key(1, wave), min(ants, self._room), self.tick)
        self._reprice(100)
        if not self.stage.ripe and (wave or self.iteration):
            self.stage.ripe = abs(before - int(self._price_cents().sum())) < _RIPE * before
        self.scouts.lay_pheromone(self.pool)

    def _visit_budget(self) -> int:
        deadline = self.setup.deadline
        if not deadline.timed:
            return _VISITS * (1 + self.iteration // 64)
        rate = self.search.rate or _VISITS_PER_SECOND * min(self.backend.width, 512)
        return int(max(0, deadline.left) * _SEARCH_SHARE * rate)

    def _is_cheap_to_settle(self) -> bool:
        """Whether the next search takes no longer than a cycle's focused ants."""
        return self.stage.visits + 8 * self.setup.successors.edges < 2000 * self.day.count

    def _search(self) -> bool:
        """Add the routes that the prices undervalue. A search of full width also gives the bound."""
        stage, day, budget = self.stage, self.day, self._visit_budget()
        if not self._searching or stage.settled or stage.visits + stage.width * self.setup.successors.edges > budget:
            return False
        price = self._price_cents()
        reach = self.money.cents(_NEAR_MISS if self._is_cheap_to_settle() else _NEAR_MISS / 4)
        self.search.aim(price, np.full(day.count, reach), stage.width)
        outcome = self.search.best_routes(self.pool, budget, self.pool.count + self._room)
        stage.visits = outcome.visits
        if outcome.complete:
            safe, stage.ripe = self.search.safe_prices(), True
            shortfall, stage.searches = int((price - safe).sum()) / max(1, self.cost), stage.searches + 1
            if stage.width < day.width:
                if shortfall < 0.02 or stage.searches >= 3:
                    stage.width, stage.searches = 4 if stage.width == 3 else day.width, 0
                    stage.visits *= 2
            else:
                stage.settled = shortfall < _SETTLED or stage.searches >= 12
                self._raise_bound(safe)
        self._reprice(200)
        return outcome.complete

    def _list(self) -> None:
        """A search hands in one route a root. Once it costs less than the cycles so far, take all the near misses."""
        stage, day, budget = self.stage, self.day, self._visit_budget()
        affordable = min(budget // 4, 1000 * day.count * self.iteration >> stage.listings)
        if not stage.settled or stage.listings == len(_LISTINGS) or stage.visits > affordable:
            return
        self.search.aim(self._price_cents(), np.full(day.count, self.money.cents(_LISTINGS[stage.listings])), day.width)
        most = min(self._room, _LISTED_PER_ORDER * day.count)
        stage.listings = stage.listings + 1 if self.search.all_routes(self.pool, budget, most) else len(_LISTINGS)
        self._reprice(100)

    def _raise_bound(self, safe: np.ndarray) -> None:
        if not self.setup.successors.capped and safe.sum() > (-1 if self.bound is None else self.bound):
            self.bound = int(safe.sum())
            self.backend.write(self.safe_prices, safe)
            self.setup.report()

    def _dive(self) -> None:
        backend, pool = self.backend, self._dive_pool
        pool.clear()
        pool.append(self.pool.routes, self.pool.flag_best(self.prices, 10, self.money.ticks(_NEAR_MISS)))
        loss = backend.space("dive loss", self.day.count, "int32")
        backend.copy(loss, self.prices.loss)
        plan = upload_plan(backend, HostLinks.lone(self.day.count))
        dive(backend, pool, self.money.prices(loss), self.pricer, plan, 20, 50, self.tick)
        self._adopt(plan)

    def _focus(self) -> None:
        """While scouts still gain much, this is a brief round outside the schedule."""
        deadline, annealing = self.setup.deadline, self.annealing if self.stage.ripe else Annealing()
        waves = max(16, (_FOCUSED_PER_ORDER if self.stage.ripe else 4) * self.day.count // self.ants)
        at_once = max(
            1, min(waves // 8, max(_ANTS_PER_CALL, 20 * self.backend.width if deadline.timed else 0) // self.ants)
        )
        if annealing.begin_cycle(deadline):
            copy_plan(self.backend, self.plan, self.best)
        self.focused.seat(self.pool, self.prices, self.plan)
        for turn, done in enumerate(range(0, waves, at_once)):
            self.tick()
            temperature = annealing.temperature((done + at_once) / waves, deadline)
            self.focused.run(self._key(2, done), turn, at_once, temperature)
        annealing.end_cycle(deadline)
        self.collect()
        self.setup.report()

    def _expect_proof(self) -> None:
        if (
            self.backend.threads > 1
            and self.setup.settings["guided.proof"]
            and self.setup.successors.edges < _PROOF_LIKELY
        ):
            with suppress(OSError):  # the proof reports it
                self.highs.start()

    def _prove(self) -> None:
        stage, day, deadline = self.stage, self.day, self.setup.deadline
        if self.bound is None or self.iteration < stage.next_proof:
            return
        stage.next_proof = 4 * self.iteration + 4
        price = self.backend.download(self.safe_prices)
        gaps = np.zeros(int(np.max(day.rows.goods)) + 1, np.int64)  # classes of goods never share a truck
        np.add.at(gaps, day.rows.goods, day.lone - self.held.saving - price)
        listed = RouteList(self.backend)
        self.search.aim(price, gaps[day.rows.goods] - 1, day.width)
        most = _PROOF_ROUTES * (1 + self.iteration // 1000)
        if not self.search.all_routes(listed, self._visit_budget(), most):
            return
        proof = Proof(Routes(*map(self.backend.download, listed.used())), day.lone, price, self.held)
        until = deadline.left * 0.4 if deadline.timed else -1.0

        def go_on() -> bool:
            deadline.tick()
            return deadline.left > until

        stage.proofs += 1
        stage.next_proof = 16 * self.iteration + 256
        try:
            proof.run(self.highs, None if deadline.timed else _PROOF_NODES * 4**stage.proofs, go_on)
        except OSError as error:
            self.setup.say(f"HiGHS could not be run ({error}), so the colony goes on without a proof.")
        finally:
            self.highs.stop()
            self.bound = max(self.bound, proof.bound)
            self.hold(proof.links)
            self._adopt(upload_plan(self.backend, proof.links))

    def arrays(self) -> dict[str, Array]:
        named = {"loss": self.prices.loss, "safe_prices": self.safe_prices} | self.pheromone.state()
        for prefix, bundle in (("pool", self.pool.used()), ("best", self.best), ("plan", self.plan)):
            named |= {f"{prefix}_{name}": array for name, array in zip(bundle._fields, bundle, strict=True)}
        return named

    def counters(self) -> dict[str, Any]:
        return super().counters() | {"stage": asdict(self.stage), "annealing": asdict(self.annealing)}

    def restore(self, counters: dict[str, Any], arrays: dict[str, np.ndarray]) -> None:
        self.stage, self.annealing = Stage(**counters["stage"]), Annealing(**counters["annealing"])
        self.pool.grow_to(len(arrays["pool_size"]), len(arrays["pool_orders"]))
        super().restore(counters, arrays)

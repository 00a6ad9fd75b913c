"""Waves of focused ants. A wave on one plan is small, so a device that needs more gets copies side by side."""

from collections.abc import Callable

import numpy as np

from cpu_fallback.bundles import MAX_STEPS, MAX_TOUCHED, ONE, Focusing, Links
from gpu_aco.backends.base import Launch
from gpu_aco.engine.device_day import DeviceDay
from gpu_aco.engine.links import copy_plan, side_by_side
from gpu_aco.engine.lookups import draw
from gpu_aco.pool.market import Market

# Shares of a typical lone cost, but for the fear, which is a share of an order's loss.
_FEAR = 0.3
_CEILING = 0.02
_HEATS = (0.006, 0.02)  # in turn: keen ants follow long chains of near ties, and bold ones find new chains
_PATIENCE = 0.2
_HOT, _COLD = 0.025, 0.001
_STEPS = 20
_ANTS = 2048  # in a wave, where the hardware may not decide
_LEAST_ANTS = 32
_LANES_PER_OFFER = 1 / 8  # one lane applies each choice, so few lanes to an ant keep more of a warp at work
_PER_ORDER = 64  # ants in a cycle
_ANTS_PER_CALL = 16_384  # between two looks at the clock


def wave_size(day: DeviceDay, asked: int | None, timed: bool) -> int:
    return asked or (max(_LEAST_ANTS, min(day.count // 6, _ANTS)) if timed else _ANTS)


class FocusedAnts:
    def __init__(self, day: DeviceDay, ants: int, timed: bool, tick: Callable[[], None]) -> None:
        self._day, self._money, self._tick, self.ants = day, day.money, tick, ants
        backend, money = day.backend, day.money
        self._copies = copies = max(1, backend.width // ants) if timed else 1
        self._all, self._plans = side_by_side(backend, day.count, copies)
        wave, ants = ants, ants * copies
        self._per_call = max(_ANTS_PER_CALL, 20 * backend.width * timed) // ants
        self.ants_run = 0
        backend.reserve_scratch(day.count + 1)
        self._job = Focusing(
            seat=backend.full((day.count + 1) * copies, "int64", day.count),
            claim=backend.empty(day.count * copies, "int64"),
            bid=backend.empty(ants, "int64"),
            steps=backend.empty(ants, "int32"),
            taken=backend.empty(ants * MAX_STEPS, "int32"),
            freed=backend.empty(ants, "int32"),
            touched=backend.empty(ants * MAX_TOUCHED, "int32"),
            clock=backend.empty(4, "int64"),
            work=backend.full(ants, "int64"),
            heat=0,
            max_steps=_STEPS,
            patience=money.ticks(_PATIENCE),
            orders=day.count,
            wave=wave,
        )

    def run(self, market: Market, plan: Links, key: int, brief: bool, cooled: Callable[[float], float]) -> list[Links]:
        """A cycle's waves. `cooled` turns the share of them that is over into that of the cooling.

        Returns the copies, if there are any. Otherwise the plan itself has changed.
        """
        day, backend, money, job, pool = self._day, self._day.backend, self._money, self._job, market.pool
        copies = self._plans if self._copies > 1 else []
        for copy in copies:
            copy_plan(backend, copy, plan)
        plans, ants = self._all if copies else plan, self.ants * self._copies
        offers = pool.offers(market.prices, int(_FEAR * ONE), money.ticks(_CEILING))
        backend.launch("seat_orders", day.count * self._copies, plans, market.prices, offers, job)
        waves = max(16, (4 if brief else _PER_ORDER) * day.count // self.ants)
        at_once = max(1, min(waves // 8, self._per_call))
        for turn, done in enumerate(range(0, waves, at_once)):
            self._tick()
            temperature = _HOT + (_COLD - _HOT) * min(1.0, cooled((done + at_once) / waves))
            backend.write(job.clock, np.array([0, 0, draw(key, done), money.ticks(temperature)], np.int64))
            backend.fill(job.claim, 1 << 62)
            heat = money.ticks(_HEATS[turn % len(_HEATS)])
            moves = (pool.routes, market.prices, offers, plans, job._replace(heat=heat))
            focus = Launch("focus", ants, (day.arrays, day.lookups, *moves), pool.degree * _LANES_PER_OFFER)
            backend.repeat(at_once, focus, Launch("apply_moves", ants, moves))
            self.ants_run += at_once * ants
        if copies:  # the annealing goes on from one of them, uphill too
            copy_plan(backend, plan, copies[0])
        return copies

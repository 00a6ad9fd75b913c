"""When to try for a proof, and with how much."""

from collections.abc import Callable
from contextlib import suppress

import numpy as np

from cpu_fallback.bundles import Routes
from gpu_aco.bound.fleet_proof import FleetProof
from gpu_aco.bound.highs import Highs
from gpu_aco.bound.proof import Proof
from gpu_aco.bound.settling import Settling
from gpu_aco.engine.deadline import Deadline
from gpu_aco.engine.device_day import DeviceDay
from gpu_aco.engine.links import HostLinks
from gpu_aco.engine.route_list import RouteList
from gpu_aco.engine.state import Part

_MOST_ROUTES = 12_000
_LIKELY = 20_000  # edges
_NODES = 500
_SHARE = 0.6  # of the time left


class Prover(Part):
    kept = ("next_proof", "proofs")

    def __init__(self, day: DeviceDay, deadline: Deadline, say: Callable[[str], None]) -> None:
        self._day, self._deadline, self._say = day, deadline, say
        self.highs = Highs(min(4, day.backend.threads))
        self.next_proof = 0  # the iteration from which one may be tried
        self.proofs = 0

    def expect(self, edges: int) -> None:
        if self._day.backend.threads > 1 and edges < _LIKELY:
            with suppress(OSError):  # the proof reports it
                self.highs.start()

    def prepare(self, settling: Settling, plan: HostLinks, iteration: int) -> Proof | FleetProof | None:
        """A proof, if one is due and few enough routes could be in a cheaper plan."""
        day = self._day
        if not settling.settled or settling.bound is None or iteration < self.next_proof:
            return None
        if settling.is_capped or day.may_lack_orders:  # a run may resume on a smaller graph than gave its bound
            return None
        self.next_proof = 4 * iteration + 4
        price = day.backend.download(settling.safe_prices)
        gaps = np.zeros(int(np.max(day.rows.goods)) + 1, np.int64)  # classes of goods never share a truck
        np.add.at(gaps, day.rows.goods, day.lone - plan.saving - price)
        if plan.left_out(day):  # a plan that ships more may cost anything
            gaps[:] = 1 << 60
        elif day.counted:  # they do share the counts
            gaps[:] = gaps.sum()
        listed, most = RouteList(day.backend), _MOST_ROUTES * (1 + iteration // 1000)
        search = settling.exhaustive.on(day.shipping_at_any_cost())
        search.aim(price, gaps[day.rows.goods] - 1, day.width)
        if not search.all_routes(listed, settling.budget(iteration), most):
            return None
        self.proofs += 1
        self.next_proof = 16 * iteration + 256
        routes = Routes(*map(day.backend.download, listed.used()))
        if day.stranded or day.counted:
            return FleetProof(day, routes, settling.bound, plan, self._deadline.tick)
        return Proof(routes, day.lone, price, plan)

    def run(self, proof: Proof | FleetProof) -> None:
        deadline = self._deadline
        until = deadline.left * (1 - _SHARE) if deadline.timed else -1.0

        def go_on() -> bool:
            deadline.tick()
            return deadline.left > until

        try:
            proof.run(self.highs, None if deadline.timed else _NODES * 4**self.proofs, go_on)
        except OSError as error:
            self._say(f"HiGHS could not be run ({error}), so the colony goes on without a proof.")
        finally:
            self.highs.stop()

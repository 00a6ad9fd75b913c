"""What OSRM and Valhalla are asked for a block of pairs, and what their answers mean."""

from abc import ABC, abstractmethod
from typing import Any, NamedTuple

import numpy as np

from gpu_aco.files.places.towns import km_between
from gpu_aco.model.errors import quoted
from gpu_aco.routing.connection import Connection, Reply, ServerFault

_LONGEST = 10**9  # metres or seconds


class TooLarge(ServerFault):
    """The block has more pairs than the server allows."""


class Unroutable(ServerFault):
    """The server refuses the whole block because of some of its positions."""


class TooFarApart(Unroutable):
    pass


class Block(NamedTuple):
    legs: np.ndarray  # metres and seconds by origin and goal; NaN where there is no road
    origins_moved_km: np.ndarray  # to the road at which the server put each
    goals_moved_km: np.ndarray


class Router(ABC):
    name: str
    side: int  # of the largest block that a server allows by default

    def __init__(self, connection: Connection) -> None:
        self.connection = connection

    def block(self, origins: np.ndarray, goals: np.ndarray) -> Block:
        """Each has a row of latitude and longitude for every position."""
        reply = self._ask(origins, goals)
        if reply.status in (413, 414):
            raise TooLarge(f"{self.connection.url} refuses even a short request as too long. See its log.")
        try:
            block = self._read(reply, origins, goals)
            shapes = [each.shape for each in block]
            if shapes != [(len(origins), len(goals), 2), (len(origins),), (len(goals),)]:
                raise ValueError("it has other places than were asked for")
            if (block.legs < -1).any() or (block.legs > _LONGEST).any() or np.isnan(np.r_[block[1:]]).any():
                raise ValueError("it has figures that no road has")
        except (LookupError, TypeError, ValueError, AttributeError) as error:
            problem = f"it lacks {error}" if isinstance(error, KeyError) else error
            raise ServerFault(
                f"{self.connection.url} gave an answer that is no table of {self.name} ({problem}). "
                "Check --url and --router."
            ) from None
        return block

    def _refusal(self, code: Any, message: Any, cure: str) -> str:
        return f"{self.connection.url} answered with the error {quoted(code)}: {quoted(message)}. {cure}"

    @abstractmethod
    def _ask(self, origins: np.ndarray, goals: np.ndarray) -> Reply: ...

    @abstractmethod
    def _read(self, reply: Reply, origins: np.ndarray, goals: np.ndarray) -> Block: ...


class Osrm(Router):
    name, side = "OSRM", 100

    def _ask(self, origins: np.ndarray, goals: np.ndarray) -> Reply:
        points: dict[str, int] = {}
        sources, destinations = (
            ";".join(str(points.setdefault(f"{lon:.5f},{lat:.5f}", len(points))) for lat, lon in own.tolist())
            for own in (origins, goals)
        )
        path = ";".join([*points] if len(points) > 1 else [*points] * 2)  # it wants at least two
        query = f"sources={sources}&destinations={destinations}&annotations=distance,duration"
        return self.connection.ask(f"/table/v1/driving/{path}?{query}")

    def _read(self, reply: Reply, origins: np.ndarray, goals: np.ndarray) -> Block:
        body = reply.body
        if (code := body["code"]) != "Ok":
            kinds = {"TooBig": TooLarge, "NoSegment": Unroutable, "NoTable": Unroutable}
            raise kinds.get(code, ServerFault)(self._refusal(code, body.get("message"), "Check --router, and its log."))
        legs = np.stack([np.array(body[key], np.float64) for key in ("distances", "durations")], axis=-1)
        moved = (
            np.array([point["distance"] for point in body[key]], np.float64) for key in ("sources", "destinations")
        )
        return Block(legs, *(metres / 1000 for metres in moved))


class Valhalla(Router):
    name, side = "Valhalla", 50

    def _ask(self, origins: np.ndarray, goals: np.ndarray) -> Reply:
        sources, targets = ([{"lat": lat, "lon": lon} for lat, lon in own.tolist()] for own in (origins, goals))
        question = {"sources": sources, "targets": targets, "costing": "truck", "units": "kilometers", "verbose": True}
        return self.connection.ask("/sources_to_targets", question)

    @staticmethod
    def _moved(asked: np.ndarray, snapped: list[Any]) -> np.ndarray:
        points = snapped[0] if isinstance(snapped[0], list) else snapped  # older versions wrap them in a list
        pairs = zip(asked.tolist(), points, strict=True)
        return np.array([km_between(own, (point["lat"], point["lon"])) for own, point in pairs])

    def _read(self, reply: Reply, origins: np.ndarray, goals: np.ndarray) -> Block:
        body = reply.body
        if code := body.get("error_code"):
            cure = "Check --router, and its log."
            if code == 154:
                cure = "Some places are farther apart than it allows: raise service_limits.truck.max_matrix_distance."
            kinds = {150: TooLarge, 154: TooFarApart, 170: Unroutable, 171: Unroutable}
            raise kinds.get(code, ServerFault)(self._refusal(code, body.get("error"), cure))
        cells = [[(cell["distance"], cell["time"]) for cell in row] for row in body["sources_to_targets"]]
        legs = np.array(cells, np.float64) * [1000, 1]
        return Block(legs, self._moved(origins, body["sources"]), self._moved(goals, body["targets"]))


ROUTERS: dict[str, type[Osrm | Valhalla]] = {"osrm": Osrm, "valhalla": Valhalla}

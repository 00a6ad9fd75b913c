"""The public functions that read a problem and check a plan."""

import os
from collections.abc import Mapping
from typing import Any

from gpu_aco.checker.drive import Driver
from gpu_aco.checker.history import as_recorded
from gpu_aco.checker.plan_file import read_plan
from gpu_aco.checker.verdict import Verdict, audit, verdict_of
from gpu_aco.files.config import read_config
from gpu_aco.model.rules import MODEL_KEYS
from gpu_aco.model.settings import Settings
from gpu_aco.problem.day import Day
from gpu_aco.problem.sources import ROLES, open_sources
from gpu_aco.problem.tables import Tables
from gpu_aco.reading.oversize import with_oversize_split


class Problem:
    """A day's orders with their tables and settings, read and validated. Made by `read_problem`."""

    def __init__(self, day: Day) -> None:
        self._day = day

    @property
    def order_ids(self) -> list[str]:
        """Of all orders, including those that cannot ship."""
        return [*self._day.orders.ids, *self._day.orders.rejected]

    @property
    def settings(self) -> dict[str, Any]:
        """A copy of every setting in force, by its dotted key, such as "driver.rules"."""
        return dict(self._day.settings)

    @property
    def warnings(self) -> list[str]:
        """What the readers assumed, and the likely slips that they saw."""
        return self._day.notes

    def __repr__(self) -> str:
        return f"<Problem of {len(self.order_ids):,} orders>"


def make_day(tables: Tables, settings: Settings) -> Day:
    day = Day(tables, settings)
    return with_oversize_split(day) if settings["orders.split_oversize"] else day


def changed_day(day: Day, given: Mapping[str, Any]) -> Day:
    """The files are read again only if a setting that has changed bears on reading them."""
    settings, tables = day.settings.changed(given), day.tables.as_read
    if not tables.suit(settings):
        tables = Tables(tables.sources, settings)
        tables.inputs = day.tables.inputs
    elif settings.under(*MODEL_KEYS) == day.settings.under(*MODEL_KEYS):
        return Day(day.tables, settings)
    return make_day(tables, settings)


def day_of(problem: Problem, settings: Mapping[str, Any] | None = None) -> Day:
    if not isinstance(problem, Problem):
        raise TypeError(f"expected the result of read_problem, not {type(problem).__name__}")
    return changed_day(problem._day, settings) if settings else problem._day


def read_problem(
    orders: Any,
    *,
    tariffs: Any = None,
    matrix: Any = None,
    roads: Any = None,
    config: str | os.PathLike[str] | None = None,
    settings: Mapping[str, Any] | None = None,
    rates: Any = None,
    fleet: Any = None,
    places: Any = None,
    postcodes: Any = None,
) -> Problem:
    """Read and validate a day. Each table is the path of a file, or a DataFrame.

    Args:
        orders: A row per stop, or a row per order.
        tariffs: A truck's price from zone to zone. Without it, a price by the km applies.
        matrix: The km and minutes between places, or a file of `gpu-aco matrix`. Without it, legs are great circles.
        roads: Named roads, as polylines.
        config: A TOML file of settings.
        settings: Values by dotted key, which override those of `config`.
        rates: The carriers' rate card, or a list of cards, which add up.
        fleet: A row for each of the company's trucks.
        places: Each place's position, zone and opening hours, for stops whose rows leave them out.
        postcodes: The path of a GeoNames file of postal codes, or a list of them.

    Raises:
        InputError: It lists the faults with their file, row, column and cure.
    """
    notes: list[str] = []
    sources = open_sources(
        dict(zip(ROLES, (orders, tariffs, matrix, roads, rates, fleet, places, postcodes), strict=True))
    )
    chosen = Settings(read_config(config, notes) if config else {}).changed(settings or {})
    day = make_day(Tables(sources, chosen, notes), chosen)
    day.tables.inputs += [os.path.realpath(config)] if config else []
    return Problem(day)


def check(problem: Problem, plan: Any, *, timeline: str | os.PathLike[str] | None = None) -> Verdict:
    """Cost any plan, and name each rule that it breaks.

    It is a path, a Plan, a mapping like plan.json, or a DataFrame like `Plan.stops` or of Truck and Order.
    Under legal hours it judges the timelines in the file `timeline`, else the plan's own, else the scheduler's.
    """
    given = read_plan(plan, day := day_of(problem), timeline)
    return verdict_of(audit(Driver(as_recorded(day, given)), given))

"""A validated day: its orders, tables and settings."""

import os
from collections.abc import Mapping
from typing import Any

from gpu_aco.files.cells.source import Source
from gpu_aco.files.config import read_config
from gpu_aco.model.errors import InputError
from gpu_aco.model.settings import Settings
from gpu_aco.problem.day import Day
from gpu_aco.problem.tables import ROLES, Tables


class Problem:
    """A day's orders with their tables and settings, read and validated. Made by `read_problem`."""

    def __init__(self, day: Day) -> None:
        self._day = day

    @property
    def order_ids(self) -> list[str]:
        return [*self._day.orders.ids, *self._day.orders.rejected]

    @property
    def settings(self) -> dict[str, Any]:
        return dict(self._day.settings)

    @property
    def warnings(self) -> list[str]:
        """What the readers assumed, and the likely slips that they saw."""
        return self._day.notes

    def __repr__(self) -> str:
        return f"<Problem of {len(self.order_ids):,} orders>"


def day_of(problem: Problem, settings: Mapping[str, Any] | None = None) -> Day:
    if not isinstance(problem, Problem):
        raise TypeError(f"expected the result of read_problem, not {type(problem).__name__}")
    return problem._day.changed(settings) if settings else problem._day


def open_sources(tables: dict[str, Any]) -> dict[str, Source]:
    sources, faults = {}, []
    for role, given in tables.items():
        try:
            if given is not None or role == "orders":
                sources[role] = Source.of(given, role)
        except InputError as error:
            faults += error.faults
    if faults:
        raise InputError(*faults)
    return sources


def read_problem(
    orders: Any,
    *,
    tariffs: Any = None,
    matrix: Any = None,
    roads: Any = None,
    config: str | os.PathLike[str] | None = None,
    settings: Mapping[str, Any] | None = None,
    rates: Any = None,
) -> Problem:
    """Read a day. Each table is a path or a DataFrame; `settings` overrides the TOML file `config`.

    Raises InputError, which lists the faults with their file, row, column and cure.
    """
    notes: list[str] = []
    sources = open_sources(dict(zip(ROLES, (orders, tariffs, matrix, roads, rates), strict=True)))
    chosen = Settings(read_config(config, notes) if config else {}).changed(settings or {})
    day = Day(Tables(sources, chosen, notes), chosen)
    day.tables.inputs += [os.path.realpath(config)] if config else []
    return Problem(day)

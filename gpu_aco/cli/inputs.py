"""The problem and the plan that a command's flags name."""

from argparse import Namespace
from collections.abc import Callable
from typing import Any

from gpu_aco.checker.drive import Driver
from gpu_aco.checker.given import GivenPlan
from gpu_aco.checker.history import as_recorded
from gpu_aco.checker.plan_file import read_plan
from gpu_aco.cli.console import say
from gpu_aco.files.config import read_config
from gpu_aco.model.rules import MODEL_KEYS
from gpu_aco.model.settings import Settings, parse_assignments
from gpu_aco.problem.day import Day
from gpu_aco.problem.sources import ROLES, Sources, open_sources
from gpu_aco.reading.public import day_of, read_problem


def sources_of(arguments: Namespace) -> Sources:
    return open_sources({role: getattr(arguments, role) for role in ROLES})


def read_settings(arguments: Namespace, notes: list[str]) -> Settings:
    notes += arguments.repeated
    return Settings(read_config(arguments.config, notes) if arguments.config else {}).changed(
        parse_assignments(arguments.set)
    )


def read_day(arguments: Namespace, say: Callable[[str], None] = say, flags: dict[str, Any] | None = None) -> Day:
    for warning in arguments.repeated:
        say(f"Warning: {warning}")
    files = {role: getattr(arguments, role) for role in ROLES}
    problem = read_problem(**files, config=arguments.config, settings=parse_assignments(arguments.set) | (flags or {}))
    for warning in problem.warnings:
        say(f"Warning: {warning}")
    return day_of(problem)


def read_given_plan(arguments: Namespace, day: Day) -> tuple[Driver, GivenPlan, bool]:
    """A driver that honours the plan's now, the plan, and whether it says that it was made for this very problem."""
    plan = read_plan(arguments.plan, day, arguments.timeline)
    driver = Driver(as_recorded(day, plan))
    recorded = plan.record.get("settings")
    if not isinstance(recorded, dict):
        return driver, plan, False
    model = {key: value for key, value in recorded.items() if key.startswith(MODEL_KEYS)}
    differing = [f"{key} = {value!r}" for key, value in model.items() if day.settings.get(key) != value]
    differing += [f"no {key}" for key in day.settings.telling() if key.startswith(MODEL_KEYS) and key not in model]
    if differing:
        say(f"Warning: {plan.name} was made with {', '.join(differing[:5])}. It is judged by the settings given here.")
    if other_input := plan.record.get("input_hash") != day.input_hash:
        say(f"Warning: {plan.name} was made from other orders, tariffs, matrix or roads than those given here.")
    return driver, plan, not differing and not other_input

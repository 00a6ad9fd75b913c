"""`gpu-aco explain`."""

from argparse import Namespace

from gpu_aco.checker.verdict import audit
from gpu_aco.cli.console import say, show
from gpu_aco.cli.inputs import read_day, read_given_plan
from gpu_aco.explain.answers import Explainer
from gpu_aco.model.errors import InputError, quoted, suggest
from gpu_aco.running.completing import completed
from gpu_aco.running.replan import repair


def run(arguments: Namespace) -> int:
    day = read_day(arguments)
    driver, given, _ = read_given_plan(arguments, day)
    names = list(dict.fromkeys(arguments.ids))
    rejected = day.orders.rejected
    if unknown := [name for name in names if name not in day.numbers and name not in rejected]:
        hints = (f"{quoted(name)}.{suggest(name, day.numbers) or ' Give its id as in that file.'}" for name in unknown)
        raise InputError(*(f"{arguments.orders}: there is no order {hint}" for hint in hints))
    start, found = repair(driver, given), audit(driver, given)
    if found.violations:
        found = completed(driver, start.locked, start.routes, start.vehicles, start.own)
    if start.changes:
        say(f"Warning: the answer is for the plan after {len(start.changes):,} repairs. The first: {start.changes[0]}.")
    explainer = Explainer(driver, found, start.locked)
    lines = [f"{quoted(name)} is unplanned: {rejected[name]}" for name in names if name in rejected]
    show("\n".join(lines or explainer.answer([day.numbers[name] for name in names])))
    return 0

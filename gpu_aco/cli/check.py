"""`gpu-aco check`."""

import json
from argparse import Namespace
from dataclasses import asdict

from gpu_aco.checker.drive import Driver
from gpu_aco.checker.verdict import audit, verdict_of
from gpu_aco.cli.console import printable, say
from gpu_aco.cli.inputs import read_day, read_given_plan


def run(arguments: Namespace) -> int:
    day = read_day(arguments)
    plan, _ = read_given_plan(arguments, day)
    found = audit(Driver(day), [route.orders for route in plan.routes])
    verdict = verdict_of(found)
    if found.unplanned:
        say(f"Warning: {len(found.unplanned):,} orders cannot ship, and are on no route.")
    if arguments.json:
        print(json.dumps(asdict(verdict)))
    elif verdict.feasible:
        print(f"The plan keeps every rule. Its {len(found.trips):,} trucks cost {verdict.total_cost:,.2f}.")
    else:
        print(printable("\n".join(violation["message"] for violation in verdict.violations)))
        print(f"Broken rules: {len(verdict.violations):,}.")
    return 0 if verdict.feasible else 1

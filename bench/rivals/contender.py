"""One contender on one day. It prints a line of JSON for each cost or plan, as `race` expects."""

import json
import sys
from importlib import import_module
from pathlib import Path
from typing import Any

import gpu_aco
from bench.measure import Case
from gpu_aco.output.plan import sheet_of
from gpu_aco.problem.public import day_of


def _say(**facts: Any) -> None:
    sys.stdout.write(json.dumps(facts) + "\n")
    sys.stdout.flush()


def main(name: str, folder: str, settings: dict[str, Any], seconds: float, seed: int, goal: float | None) -> None:
    problem = Case("", Path(folder), settings).read()
    if name in ("exact", "OR-Tools"):
        ids = problem.order_ids
        import_module("bench.rivals.exact" if name == "exact" else "bench.rivals.routing").solve(
            day_of(problem),
            seconds,
            lambda routes, proved: _say(routes=[[ids[order] for order in route] for route in routes], proved=proved),
        )
        return

    def watch(now: gpu_aco.Progress) -> bool:
        _say(cost=now.total_cost, proved=now.gap_percent == 0)
        return goal is not None and now.total_cost <= goal

    plan = gpu_aco.solve(
        problem, algorithm=name, time_limit=seconds, seed=seed, backend="cpu", threads=2, callback=watch
    )
    _say(
        routes=[route["orders"] for route in sheet_of(plan).record["routes"]],
        proved=plan.optimal,
        bound=plan.lower_bound,
    )


if __name__ == "__main__":
    main(**json.loads(sys.argv[1]))

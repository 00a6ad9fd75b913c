"""What each part of the search earns: the cost of the same run with that part turned off."""

from functools import partial

from bench.generated import Day
from bench.measure import above, table
from bench.runs import Data, Options, in_pairs, middle_run, require_plans, solve

WHOLE = "the whole search"
NO_RUIN = "no ruin and recreate"
NO_PARTITIONING = "set partitioning with no duals and no ejection chains"
NO_PHEROMONE = "no pheromone"

_SECONDS = 10
_WIDER_WINDOWS = {"windows.pickups_earlier_h": 5, "windows.deliveries_earlier_h": 5}  # or the day is proved at once
_NO_LEGAL_HOURS = {"preset": "paper"}  # as the day of the paper has none
_DAYS: dict[str, tuple[Day, Data]] = {
    "paper, 1,500 orders, windows 5 h earlier": (Day("paper", 1500), _WIDER_WINDOWS),
    "shipper, 500 orders": (Day("shipper", 500), _NO_LEGAL_HOURS),
    "groupage, 1,000 orders": (Day("groupage", 1000), _NO_LEGAL_HOURS),
}
_VARIANTS: dict[str, Data] = {
    WHOLE: {},
    NO_PHEROMONE: {"colony.alpha": 0},
    NO_RUIN: {"guided.rebuilding_ants": "false"},
    NO_PARTITIONING: {"guided.prices": "false", "guided.focused_ants": "false"},
    "the paper's colony, `acs`": {"colony.algorithm": "acs"},
}


def measure(options: Options) -> Data:
    seconds = options.seconds(_SECONDS)
    seeds = options.seeds_or(1 if options.quick else 3)
    jobs = []
    for day, settings in _DAYS.values():
        folder = day.write()
        for seed in seeds:
            jobs += [partial(solve, folder, seconds, seed, settings=settings | own) for own in _VARIANTS.values()]
    runs = in_pairs(jobs)
    require_plans(runs)
    in_order = iter(runs)
    days: Data = {name: {variant: [] for variant in _VARIANTS} for name in _DAYS}
    for variants in days.values():
        for _ in seeds:
            for own in variants.values():
                run = next(in_order)
                own.append({key: run[key] for key in ("total_cost", "unplanned", "seconds")})
    return {"seconds": seconds, "days": days}


def rises(data: Data, variant: str) -> list[float]:
    """For each day, the percent by which the median run of that variant costs more than that of the whole search."""
    return [
        above(middle_run(day[variant])["total_cost"], middle_run(day[WHOLE])["total_cost"])
        for day in data["days"].values()
    ]


def _spread(runs: list[Data]) -> str:
    costs = [run["total_cost"] for run in runs]
    return f"{above(max(costs), min(costs)):.2f}%" if len(costs) > 1 else "one seed"


def show(data: Data) -> str:
    days = list(data["days"].values())
    rows = []
    for variant in days[0]:
        cells = []
        for day, rise in zip(days, rises(data, variant), strict=True):
            run = middle_run(day[variant])
            cost = f"{run['total_cost']:,.0f}" if variant == WHOLE else f"{rise:+z.2f}%"
            cells.append(f"{cost}, with {run['unplanned']} unplanned" if run["unplanned"] else cost)
        rows.append((variant, *cells))
    rows.append(("noise: from the whole search's best seed to its worst", *(_spread(day[WHOLE]) for day in days)))
    return table((f"cost after {data['seconds']:g} s", *data["days"]), rows)

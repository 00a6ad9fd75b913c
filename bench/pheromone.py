"""What the population's pheromone earns in ruin and recreate, in a short run and in a long one."""

from dataclasses import replace

from bench.measure import Bench, Case, above, generated, table
from bench.public import LONG_NIGHT, large_case


def _row(bench: Bench, day: Case, seconds: int) -> tuple[str, ...]:
    without = replace(day, name=f"{day.name}, no pheromone", settings={"colony.alpha": 0})
    cost, other = (bench.medians(each, seconds)["total_cost"] for each in (day, without))
    return day.name, f"{seconds} s", str(len(bench.seeds)), f"{cost:,.2f}", f"{above(other, cost):+.2f}%"


def measure(bench: Bench) -> str:
    """The long run without pheromone is made for one seed, and compared with the same seed."""
    shipper = Case("shipper-2000", bench.cases / "shipper-2000") if bench.cases else generated(2000, kind="shipper")
    tight = large_case(bench, LONG_NIGHT)[0] if bench.instances else generated(1000, kind="groupage")
    rows = [_row(bench, shipper, 30), _row(bench, tight, 30), _row(replace(bench, seeds=bench.seeds[:1]), tight, 300)]
    return table(("day", "time", "seeds", "cost", "with no pheromone"), rows)

"""Two threads against one, on the same iterations."""

import math
from statistics import median

from bench.measure import Bench, generated, table

_ROUNDS = 3  # the machine's pace drifts, so the two take turns and the round with the median ratio counts


def measure(bench: Bench) -> str:
    day = generated(15_000)
    probe = bench.solve(day, "--threads=1", "--iterations=2")[1]["history"]
    iterations = math.ceil(2 * 35 / (probe[-1]["seconds"] - probe[0]["seconds"]))
    rounds = [{n: bench.solve(day, "--threads", n, "--iterations", iterations) for n in (1, 2)} for _ in range(_ROUNDS)]
    costs = {record["total_cost"] for runs in rounds for _, record in runs.values()}
    ratios = [runs[1][0].seconds / runs[2][0].seconds for runs in rounds]
    middle = rounds[ratios.index(median(ratios))]
    colony = {n: record["seconds"] - record["history"][0]["seconds"] for n, (_, record) in middle.items()}
    whole = {n: taken.seconds for n, (taken, _) in middle.items()}
    rows = [
        (
            name,
            f"{of[1]:.1f} s",
            f"{of[2]:.1f} s",
            f"{of[1] / of[2]:.2f}×",
            f"{least}×",
            bench.judge(of[1] / of[2] >= least),
        )
        for name, of, least in (("the colony", colony, 1.8), ("the whole command", whole, 1.5))
    ]
    header = (f"{day.name}, {iterations} iterations", "one thread", "two", "speed-up", "target", "")
    spread = f"The whole command's speed-up ranged from {min(ratios):.2f}× to {max(ratios):.2f}×."
    return f"{table(header, rows)}\n\n{spread} The same cost in all runs: {bench.judge(len(costs) == 1)}."

"""Two threads against one, on the same iterations."""

import math

from bench.measure import Bench, generated, table

_ROUNDS = 2  # the machine is noisy, so the two take turns and each keeps its best


def measure(bench: Bench) -> str:
    day = generated(15_000)
    probe = bench.solve(day, "--threads=1", "--iterations=2")[1]["history"]
    iterations = math.ceil(2 * 40 / (probe[-1]["seconds"] - probe[0]["seconds"]))
    colony, whole, costs = {1: math.inf, 2: math.inf}, {1: math.inf, 2: math.inf}, set()
    for threads in (1, 2) * _ROUNDS:
        taken, record = bench.solve(day, "--threads", threads, "--iterations", iterations)
        colony[threads] = min(colony[threads], record["seconds"] - record["history"][0]["seconds"])
        whole[threads] = min(whole[threads], taken.seconds)
        costs.add(record["total_cost"])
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
    return f"{table(header, rows)}\n\nThe same cost in all runs: {bench.judge(len(costs) == 1)}."

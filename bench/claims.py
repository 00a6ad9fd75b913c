"""Every claim of a run against brute force, on small days in which all the model's rules meet."""

from collections import Counter
from collections.abc import Callable, Sequence
from concurrent.futures import ProcessPoolExecutor

from bench.measure import Bench, table
from gpu_aco.backends.machine import usable_cores
from tests.colonies.claims import false_claims, judge_day

_DAYS = 20_000
_BATCH = 200  # seeds. Some give no day, since their money is too large or their orders split into too many.
_ROWS = ("days", "shipping", "with a truck of several orders", "proved", "not the best plan")
_CLAIMS = ("false cost", "false bound", "false proof", "false verdict", "false step that the run itself caught")


def judged(bench: Bench, judge: Callable[[int], Counter[str]], days: int, counts: Sequence[str]) -> str:
    total, first = Counter[str](), 0
    with ProcessPoolExecutor(usable_cores()) as cores:
        while total["days"] < days:
            seeds = range(first, first + _BATCH)
            for seed, found in zip(seeds, cores.map(judge, seeds, chunksize=5), strict=True):
                total += found
                if claims := false_claims(found):
                    print(f"  seed {seed}: {', '.join(claims)}", flush=True)
            first += _BATCH
            print(f"  {total['days']:,} days", flush=True)
    rows = [(name, f"{total[name]:,}", "") for name in counts]
    rows += [(name, f"{total[name]:,}", bench.judge(not total[name])) for name in _CLAIMS]
    return table((f"seeds 0 to {first - 1:,}", "count", "target: none false"), rows)


def measure(bench: Bench) -> str:
    return judged(bench, judge_day, _DAYS, _ROWS)

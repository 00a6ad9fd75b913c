"""A shipper's million orders, against a tenth as many."""

from bench.measure import Bench, generated, table
from bench.watched import figures_of_last_plan, watch


def measure(bench: Bench) -> str:
    smaller, day = bench.medians(generated(100_000, kind="shipper"), 300)["f1"], generated(1_000_000, kind="shipper")
    run = watch(bench, day, "--threads=2", f"--time={min(1200, bench.longest):g}")
    record = figures_of_last_plan(bench)
    row = (
        day.name,
        f"{run.seconds:.0f} s",
        f"{run.megabytes:,.0f} MB: {bench.judge(run.megabytes <= 12_288)}",
        f"{record['f1']:.2%} against {smaller:.2%}: {bench.judge(record['f1'] < smaller)}",
        f"{record['gap_percent']:.1f}%",
    )
    return table(("day", "time", "memory, 12 GB", "f1, against 100,000 orders in 5 minutes", "gap"), [row])

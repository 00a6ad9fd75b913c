"""Large days: how well they group, their gap, and what more time would add."""

from bench.measure import Bench, above, generated, table


def measure(bench: Bench) -> str:
    small, large = bench.medians(generated(15_000), 45), bench.medians(generated(100_000), 300)
    shipper = bench.medians(day := generated(50_000, kind="shipper"), 300)
    patience = "no run of 30 minutes was made"
    if bench.longest >= 1800:
        over = above(shipper["total_cost"], bench.solve(day, "--time=1800")[1]["total_cost"])
        patience = f"{over:.2f}% above 30 minutes' cost, target 2%: {bench.judge(over <= 2)}"
    verdicts = (
        "",
        f"a lower f1: {bench.judge(large['f1'] < small['f1'])}; gap 3%: {bench.judge(large['gap'] <= 3)}; "
        f"4 GB: {bench.judge(large['megabytes'] <= 4096)}",
        f"{patience}; gap 10%: {bench.judge(shipper['gap'] <= 10)}; 4 GB: {bench.judge(shipper['megabytes'] <= 4096)}",
    )
    names = ("15,000 orders", "100,000 orders", day.name)
    rows = [
        (
            name,
            f"{run['seconds']:.0f} s",
            f"{run['f1']:.2%}",
            f"{run['gap']:.2f}%",
            f"{run['megabytes']:,.0f} MB",
            verdict,
        )
        for name, run, verdict in zip(names, (small, large, shipper), verdicts, strict=True)
    ]
    return table(("day", "time", "f1", "gap", "memory", "targets, in 300 s"), rows)

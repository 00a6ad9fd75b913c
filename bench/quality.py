"""How near the optimum the default colony comes: the whole command, the median of three seeds."""

from bench.measure import Bench, above, table

# The reference day, how to generate one of its kind, the most above the bound, and the seconds allowed.
_TARGETS = (
    ("es-100", (100, 0, 0), 0, 10),
    ("es-500", (500, 0, 0), 0, 10),
    ("es-1500", (1500, 0, 0), 0, 10),
    ("es-300-multistop", (300, 0, 0.5), 0, 10),
    ("es-1500-wide", (1500, 2, 0), 0.45, 20),
    ("es-1500-loose", (1500, 5, 0), 0.50, 30),
    ("jiangsu-574", None, 0.12, 20),
    ("es-15000", (15000, 0, 0), 0.20, 45),
)
_ROUNDING = 1e-6  # percent


def measure(bench: Bench) -> str:
    rows = []
    for name, kind, most, seconds in _TARGETS:
        if not (kind or bench.cases):
            continue
        run = bench.medians(day := bench.case(name, *(kind or (0, 0, 0))), seconds)
        gap, own = above(run["total_cost"], day.bound or run["lower_bound"]), run["lower_bound"]
        short = -above(own, day.bound) if day.bound else 0
        met = (gap <= most if most else run["optimal"]) and short <= 0.1
        met = met and own <= (day.cost or run["total_cost"])  # a bound above a known plan is false
        met = met and (short >= -_ROUNDING or run["optimal"])  # only a proof can pass the relaxation over all routes
        met = met and run["seconds"] <= seconds and run["megabytes"] <= 2048
        rows.append(
            (
                day.name,
                "optimal, proved" if run["optimal"] else f"{gap:.3f}%",
                f"{short:.3f}%" if day.bound else "",
                f"{run['seconds']:.1f} s",
                f"{run['megabytes']:,.0f} MB",
                f"{f'{most:.2f}%' if most else 'proved'} in {seconds} s",
                bench.judge(met) if day.bound else "",
            )
        )
    header = ("day", "cost above the bound", "our bound below the reference", "time", "memory", "target", "")
    return table(header, rows)

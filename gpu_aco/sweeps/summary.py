"""The table that a sweep ends with."""

from statistics import fmean

from gpu_aco.sweeps.results import Results


def summary(results: Results) -> str:
    """Cost over seeds for each point of the grid; within a case, the best mean first."""
    keys = ["case", *results.spec.grid]
    costs: dict[tuple[str, ...], list[float]] = {}
    for row in results.rows():
        if row["status"] == "ok":
            costs.setdefault(tuple(str(row[key]) for key in keys), []).append(row["total_cost"])
    cases = list(results.spec.sources)
    table = [[*keys, "runs", "min", "mean", "max"]]
    for point, found in sorted(costs.items(), key=lambda pair: (cases.index(pair[0][0]), fmean(pair[1]))):
        table.append([*point, str(len(found)), *(f"{of(found):,.2f}" for of in (min, fmean, max))])
    widths = [max(map(len, column)) for column in zip(*table, strict=True)]
    return "\n".join("  ".join([row[0].ljust(widths[0]), *map(str.rjust, row[1:], widths[1:])]) for row in table)

"""100,000 orders group better than 15,000 do in 45 s. They are given half of the five minutes allowed."""

from bench.measure import Bench, generated, table


def measure(bench: Bench) -> str:
    small, large = bench.medians(generated(15_000), 45), bench.medians(generated(100_000), 150)
    met = large["f1"] < small["f1"] and large["seconds"] <= 300 and large["megabytes"] <= 4096
    rows = [
        (name, f"{run['f1']:.2%}", f"{run['seconds']:.0f} s", f"{run['megabytes']:,.0f} MB", *verdict)
        for name, run, verdict in (
            ("`generate 15000`", small, ("", "")),
            ("`generate 100000`", large, ("a lower f1 in 300 s and 4 GB", bench.judge(met))),
        )
    ]
    return table(("day", "f1", "time", "memory", "target", ""), rows)

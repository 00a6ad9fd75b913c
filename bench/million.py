"""The stated limit: a million orders of each kind."""

import json
import shutil
import signal
import subprocess
import time

import psutil

from bench.basics import opening_seconds
from bench.measure import Bench, Case, command, generated, table


def _stopped_run(bench: Bench, day: Case) -> tuple[float, float, float]:
    """A run gets SIGTERM a minute before its end. Returns its seconds, those after the signal, and its MB."""
    seconds, began, peak = min(1800, bench.longest), time.monotonic(), 0
    arguments = command(
        "solve", *day.flags, "--backend=cpu", "--threads=2", f"--time={seconds + 30}", "--out", bench.out / "plan"
    )
    with psutil.Popen(arguments, stdout=subprocess.DEVNULL) as process:
        signalled = None
        while process.poll() is None:
            peak = max(peak, process.memory_info().rss)
            if not signalled and time.monotonic() > began + seconds - 60:
                process.send_signal(signal.SIGTERM)
                signalled = time.monotonic()
            time.sleep(0.2)
    if process.returncode != 143 or not signalled:
        raise RuntimeError(f"{day.name} ended with status {process.returncode}")
    return time.monotonic() - began, time.monotonic() - signalled, peak / 2**20


def measure(bench: Bench) -> str:
    rows = []
    for kind in ("paper", "shipper"):
        smaller = bench.medians(generated(100_000, kind=kind), 300)["f1"]
        seconds, stopping, megabytes = _stopped_run(bench, day := generated(1_000_000, kind=kind))
        with (bench.out / "plan" / "plan.json").open() as file:  # its figures come before its routes, a line each
            record = json.loads("".join(next(file) for _ in range(14)).rstrip(",\n") + "}")
        opening = (
            opening_seconds(bench.out / "plan" / "report.html", chromium)
            if (chromium := shutil.which("chromium"))
            else 0
        )
        rows.append(
            (
                day.name,
                f"{seconds:.0f} s",
                f"{megabytes:,.0f} MB: {bench.judge(megabytes <= 12_288)}",
                f"{record['f1']:.2%} against {smaller:.2%}: {bench.judge(record['f1'] < smaller)}",
                f"{record['gap_percent']:.1f}%",
                f"{stopping:.0f} s: {bench.judge(stopping <= 60)}",
                f"{opening:.1f} s" if opening else "",
            )
        )
    header = ("day", "time", "memory, 12 GB", "f1, against 100,000 orders in 5 minutes", "gap")
    return table((*header, "exit after SIGTERM, 60 s", "the report opens in"), rows)

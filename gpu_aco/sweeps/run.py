"""Run a sweep: hand out what is missing, and save each result as it arrives."""

import os
import queue
import time
import uuid
import warnings
from collections.abc import Callable
from concurrent.futures import CancelledError
from contextlib import suppress
from functools import partial
from pathlib import Path
from typing import Any

from gpu_aco.model.arguments import whole_argument
from gpu_aco.model.errors import BackendError, InputError
from gpu_aco.model.progress import log
from gpu_aco.output.claim import claimed
from gpu_aco.output.ownership import refuse_foreign
from gpu_aco.running.hardware import hardware_for
from gpu_aco.sweeps.cluster import Cluster, open_cluster
from gpu_aco.sweeps.results import Results
from gpu_aco.sweeps.spec import Job, read_spec
from gpu_aco.sweeps.task import run_job

_TABLE_SHARE = 0.05  # of the time, for rewriting results.csv


def _submit(cluster: Cluster, results: Results, jobs: list[Job], backend: str) -> dict[Any, Job]:
    client, token = cluster.client, uuid.uuid4().hex
    with warnings.catch_warnings(action="ignore"):  # of the size of a case, which is sent once
        # As a task and not scattered, a case outlives the worker that held it.
        cases = {
            case: client.submit(partial(dict, results.spec.sources[case]), key=(f"case-{token}", number))
            for number, case in enumerate({job.case: None for job in jobs})
        }
    keys = [(f"run-{token}", number) for number in range(len(jobs))]
    sources = [cases[job.case] for job in jobs]
    futures = client.map(run_job, jobs, sources, key=keys, backend=backend, threads=cluster.threads)
    return dict(zip(futures, jobs, strict=True))


def _gather(
    cluster: Cluster,
    results: Results,
    waiting: dict[Any, Job],
    say: Callable[[str], None],
    stopped: Callable[[], bool],
    total: int,
    is_last_try: bool,
) -> list[Job]:
    """Returns the runs that Dask gave up because their workers died."""
    arrived: queue.SimpleQueue[Any] = queue.SimpleQueue()
    for future in waiting:
        future.add_done_callback(arrived.put)
    suspects, table_due = [], 0.0
    while waiting and not stopped():
        future = None
        with suppress(queue.Empty):
            future = arrived.get(timeout=0.2)
        cluster.tend(future is not None)
        if future is None and cluster.client.status == "running":
            continue
        try:
            if future is None:
                raise CancelledError
            figures, plan = future.result(timeout=60)
        except CancelledError:
            raise BackendError(
                "The scheduler was lost. What had arrived is saved; run the same command again."
            ) from None
        except TimeoutError:  # its worker died holding the result, so it is being run again
            future.add_done_callback(arrived.put)
            continue
        except Exception as error:  # whatever a worker raised, or its repeated death
            if type(error).__name__ == "KilledWorker" and not is_last_try:
                suspects.append(waiting.pop(future))
                continue
            figures, plan = {"status": "failed", "message": f"{type(error).__name__}: {error}"}, None
        results.add(job := waiting.pop(future), figures, plan)
        future.release()
        point = "".join(f" {key}={value}" for key, value in job.point.items())
        outcome = f"{figures['total_cost']:,.2f}" if plan else f"failed: {figures['message']}"
        if (now := time.monotonic()) >= table_due:
            results.write_table()
            table_due = now + (time.monotonic() - now) / _TABLE_SHARE if total > 1000 else now
        say(f"{results.added}/{total} {job.case} seed={job.seed}{point}: {outcome}")
    return suspects


def _run_all(
    cluster: Cluster,
    results: Results,
    jobs: list[Job],
    backend: str,
    say: Callable[[str], None],
    stopped: Callable[[], bool],
) -> None:
    """Dask blames a worker's death on the runs that were only queued there too, so each is tried again by itself."""
    for job in _gather(cluster, results, _submit(cluster, results, jobs, backend), say, stopped, len(jobs), False):
        if not stopped():
            _gather(cluster, results, _submit(cluster, results, [job], backend), say, stopped, len(jobs), True)


def run_sweep(
    file: str | os.PathLike[str],
    out: str | os.PathLike[str],
    scheduler: str | None,
    workers: int | None,
    backend: str,
    threads: int | None,
    say: Callable[[str], None],
    stopped: Callable[[], bool],
) -> Results:
    hardware_for(backend, threads, None)  # checks them
    if workers is not None and whole_argument("workers", workers, 1, 1024) and scheduler:
        raise InputError("workers sizes a local cluster, and a scheduler has its own. Give one of the two.")
    spec = read_spec(file, say)
    refuse_foreign([Path(out, "results.csv")], spec.inputs)
    with claimed(Path(out), say):
        results = Results(spec, Path(out))
        jobs = results.to_do()
        if outdated := results.outdated():
            say(f"{outdated:,} stored runs are of input or settings that have changed. They stay out of results.csv.")
        say(f"{len(jobs):,} of {len(spec.jobs):,} runs are to do.")
        results.write_table()
        if jobs and not stopped():
            with open_cluster(scheduler, workers, backend, threads, len(jobs), say) as cluster:
                try:
                    _run_all(cluster, results, jobs, backend, say, stopped)
                finally:
                    results.write_table()
    return results


def sweep(
    file: str | os.PathLike[str],
    out: str | os.PathLike[str],
    *,
    scheduler: str | None = None,
    workers: int | None = None,
    backend: str = "auto",
    threads: int | None = None,
) -> Any:
    """Run what is missing of a sweep, and return results.csv as a DataFrame.

    Args:
        file: The sweep's TOML file.
        out: The folder for its results. Runs that it already holds are not repeated.
        scheduler: The address of a Dask scheduler. Without it, workers start on this machine.
        workers: How many start on this machine.
        backend: As for `solve`.
        threads: Of each worker, on the CPU backend.
    """
    import pandas

    results = run_sweep(file, out, scheduler, workers, backend, threads, log, lambda: False)
    return pandas.DataFrame(results.rows(), columns=list(results.columns))

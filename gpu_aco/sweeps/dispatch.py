"""Hand runs out to the workers, and save each result as it arrives."""

import queue
import time
import uuid
import warnings
from collections.abc import Callable
from concurrent.futures import CancelledError
from contextlib import suppress
from functools import partial
from typing import Any

from gpu_aco.cluster.opening import Cluster
from gpu_aco.model.errors import BackendError
from gpu_aco.sweeps.results import Results
from gpu_aco.sweeps.spec import Job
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


def run_all(
    cluster: Cluster,
    results: Results,
    jobs: list[Job],
    backend: str,
    say: Callable[[str], None],
    stopped: Callable[[], bool],
) -> None:
    """Dask blames a worker's death on the runs that were only queued there too, so each is tried again by itself."""
    total = results.added + len(jobs)
    for job in _gather(cluster, results, _submit(cluster, results, jobs, backend), say, stopped, total, False):
        if not stopped():
            _gather(cluster, results, _submit(cluster, results, [job], backend), say, stopped, total, True)

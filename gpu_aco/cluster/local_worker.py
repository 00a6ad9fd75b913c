"""A Dask worker on loopback that leaves with its parent: `python -m gpu_aco.cluster.local_worker ADDRESS FOLDER`."""

import asyncio
import os
import sys
import threading

import dask
from distributed import Worker

from gpu_aco.cluster.opening import UNWATCHED


async def _work(scheduler: str, folder: str) -> None:
    async with Worker(
        scheduler,
        nthreads=1,
        host="127.0.0.1",
        dashboard_address="127.0.0.1:0",
        memory_limit=0,
        local_directory=folder,
        silence_logs=50,
    ) as worker:
        await worker.finished()


def _leave_with_parent() -> None:
    os.read(0, 1)  # returns when the pipe closes, however the parent ended
    os._exit(0)


if __name__ == "__main__":
    threading.Thread(target=_leave_with_parent, daemon=True).start()
    dask.config.set(UNWATCHED)
    asyncio.run(_work(*sys.argv[1:]))

"""`solve` as a real process, watched through its JSON progress."""

import json
import subprocess
from contextlib import contextmanager, suppress

import psutil

from tests.days import EXAMPLE, ROOT, command, files_of

LOOSE = {"windows.pickups_earlier_h": 4, "windows.deliveries_earlier_h": 4}
LOOSE_FLAGS = [*files_of(EXAMPLE), *(f"--set={key}={value}" for key, value in LOOSE.items()), "--backend=cpu"]
LOOSE_FLAGS += ["--roads", EXAMPLE / "roads.csv"]


@contextmanager
def started(arguments, **options):
    process = subprocess.Popen(arguments, cwd=ROOT, stdout=subprocess.DEVNULL, text=True, **options)
    try:
        yield process
    finally:
        with suppress(psutil.NoSuchProcess):
            for child in psutil.Process(process.pid).children(recursive=True):
                child.kill()
        process.kill()
        process.communicate()


def solving(*flags, module=("gpu_aco",)):
    return started(command("solve", *flags, "--progress=json", module=module), stderr=subprocess.PIPE)


def await_progress(process, condition):
    for line in process.stderr:
        if (event := json.loads(line))["event"] == "progress" and condition(event):
            return event
    raise AssertionError(f"the run ended first, with status {process.wait()}")


def is_gone(process):
    try:
        return process.status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True

"""Build what the emulator and the PTX runner need, once for all the processes of a test run."""

import subprocess
import tempfile
from pathlib import Path

import filelock

BUILDS = Path(__file__).parents[2] / "build" / "emulator"


class LaunchFault(Exception):
    pass


def compile_with_gcc(*arguments):
    common = ["g++", "-std=c++17", "-fPIC", "-ffp-contract=off", "-fno-strict-aliasing"]
    done = subprocess.run([*common, *map(str, arguments)], capture_output=True, text=True)
    assert done.returncode == 0, done.stderr


def built(name, make):
    """The path of a file of that name. If it is not there yet, `make` is given a scratch folder and a path to write."""
    BUILDS.mkdir(parents=True, exist_ok=True)
    with filelock.FileLock(BUILDS / f"{name}.lock"):
        if not (BUILDS / name).exists():
            with tempfile.TemporaryDirectory(dir=BUILDS) as folder:
                make(Path(folder), Path(folder, name))
                Path(folder, name).replace(BUILDS / name)
    return BUILDS / name

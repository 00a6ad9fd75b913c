"""The compiled kernels: built once, kept in the user's cache, and loaded without importing numba.

numba's own cache misses a change in another file and costs a second of imports. This one is keyed
on every source of the twins and of this folder, the compiler and the processor.
"""

import hashlib
import os
import subprocess
import sys
import tempfile
import zipfile
from collections.abc import Callable, Iterator
from contextlib import suppress
from pathlib import Path

import llvmlite
import llvmlite.binding as llvm

from cpu_fallback.edition import PLAIN, VARIABLE
from cpu_fallback.signatures import KERNELS
from gpu_aco.backends.machine import child_environment

SYMBOL = "gpu_aco_"
_LLVMLITE = (0, 45), (0, 50)  # as in pyproject.toml
_MACHINERY = Path(__file__).parent
_SOURCES = _MACHINERY.parents[2] / "cpu_fallback"


def _features() -> str:
    try:
        return str(llvm.get_host_cpu_features().flatten())
    except RuntimeError:
        return ""


def target_machine() -> llvm.TargetMachine:
    llvm.initialize_native_target()
    llvm.initialize_native_asmprinter()
    target = llvm.Target.from_triple(llvm.get_process_triple())
    return target.create_target_machine(
        cpu=llvm.get_host_cpu_name(),
        features=_features(),
        opt=3,
        reloc="static" if target.name.startswith("x86") else "default",
        codemodel="jitdefault",
        jit=True,
    )


def cache_key(sources: Path = _SOURCES) -> str:
    facts = [llvmlite.__version__, llvm.get_process_triple(), llvm.get_host_cpu_name(), _features()]
    digest = hashlib.sha256(" ".join(facts).encode())
    for source in sorted(sources.rglob("*.py")) + sorted(_MACHINERY.glob("*.py")):
        digest.update(source.read_bytes())
    return digest.hexdigest()[:24]


def _cache_folders() -> Iterator[Path]:
    if chosen := os.environ.get("GPU_ACO_CACHE") or os.environ.get("NUMBA_CACHE_DIR"):
        yield Path(chosen)
    else:
        with suppress(RuntimeError):  # an account with no home
            yield Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache") / "gpu-aco"
    if hasattr(os, "getuid"):
        # Machine code is never loaded from a folder that another user could have planted.
        spare = Path(tempfile.gettempdir(), f"gpu-aco-{os.getuid()}")
        with suppress(OSError):
            spare.mkdir(mode=0o700, exist_ok=True)
            status = spare.lstat()
            if status.st_uid == os.getuid() and not status.st_mode & 0o077:
                yield spare


def _read(archive: str, names: list[str]) -> dict[str, bytes] | None:
    for folder in _cache_folders():
        with suppress(OSError, KeyError, zipfile.BadZipFile), zipfile.ZipFile(folder / archive) as kept:
            return {name: kept.read(name) for name in names}
    return None


def _write(archive: str, objects: dict[str, bytes]) -> None:
    for folder in _cache_folders():
        with suppress(OSError):
            folder.mkdir(parents=True, exist_ok=True)
            partial = folder / f"{archive}.{os.getpid()}"
            with zipfile.ZipFile(partial, "w") as kept:
                for name, code in objects.items():
                    kept.writestr(name, code)
            partial.replace(folder / archive)
            return


def _compile(names: list[str], edition: int, processes: int, tick: Callable[[], None]) -> dict[str, bytes]:
    # numba only lowers the code. The compiler module optimises it, each kernel in its own way.
    switches = {f"NUMBA_{name}": "0" for name in ("DISABLE_JIT", "BOUNDSCHECK", "OPT", "LOOP_VECTORIZE")}
    environment = child_environment() | switches | {VARIABLE: str(edition)}
    running: list[subprocess.Popen[bytes]] = []
    with tempfile.TemporaryDirectory() as folder:
        command = [sys.executable, "-P", "-m", "gpu_aco.backends.cpu.compiler", folder, *names]
        try:
            while len(running) < processes:
                try:
                    running.append(
                        subprocess.Popen(command, env=environment, stderr=subprocess.PIPE, start_new_session=True)
                    )
                except OSError:  # a limit on processes: those that have started share all the work
                    if not (processes := len(running)):
                        raise
            for process in running:
                errors = None
                while errors is None:
                    tick()
                    with suppress(subprocess.TimeoutExpired):
                        errors = process.communicate(timeout=0.2)[1]
                if process.returncode:
                    raise RuntimeError(f"numba could not compile the kernels:\n{errors.decode()}")
        finally:
            for process in running:
                process.kill()
                process.wait()
        return {name: Path(folder, f"{name}.o").read_bytes() for name in names}


def _require_llvmlite() -> None:
    """We build on numba's internals and on typed pointers, which LLVM is dropping."""
    found = tuple(int(part) for part in llvmlite.__version__.split(".")[:2] if part.isdigit())
    if not _LLVMLITE[0] <= found <= _LLVMLITE[1]:
        low, high = (".".join(map(str, version)) for version in _LLVMLITE)
        raise RuntimeError(f"it needs numba with llvmlite {low} to {high}, and this is llvmlite {llvmlite.__version__}")


class Library:
    """The kernels of one edition, or with None those that are the same in all."""

    def __init__(
        self, edition: int | None, processes: int, announce: Callable[[], None], tick: Callable[[], None]
    ) -> None:
        _require_llvmlite()
        names = [name for name, kernel in KERNELS.items() if kernel.has_editions == (edition is not None)]
        names += ["team"] * (edition is None)
        archive = f"kernels-{cache_key()}-{edition}.zip"
        objects = _read(archive, names)
        self.compiled = objects is None
        if objects is None:
            announce()
            objects = _compile(
                sorted(names, key=lambda name: name != "rebuild"), edition or PLAIN, min(processes, 8), tick
            )
            _write(archive, objects)
        self._engine = llvm.create_mcjit_compiler(llvm.parse_assembly(""), target_machine())
        for code in objects.values():
            self._engine.add_object_file(llvm.ObjectFileRef.from_data(code))
        self._engine.finalize_object()
        self.addresses = {name: int(self._engine.get_function_address(SYMBOL + name)) for name in names}

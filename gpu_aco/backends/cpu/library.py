"""The compiled kernels: built once, kept in the user's cache, and loaded without importing numba.

numba's own cache misses a change in another file and costs a second of imports. Here each kernel is keyed
on the sources that it imports, the compiler and the processor.
"""

import hashlib
import os
import re
import subprocess
import sys
import tempfile
import zipfile
from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import cache
from pathlib import Path

import llvmlite
import llvmlite.binding as llvm

from cpu_fallback.signatures import KERNELS, kernels_of
from cpu_fallback.variant import CHECKS_BOUNDS, PLAIN, VARIABLE
from gpu_aco.backends.machine import child_environment

SYMBOL = "gpu_aco_"
_LLVMLITE = (0, 45), (0, 50)  # as in pyproject.toml
_SLOWEST = (
    "run_ants",
    "run_tour_ants",
)  # to compile. Such a one starts first, and other processes do the rest meanwhile.
_IMPORT = re.compile(rb"^from cpu_fallback\.([\w.]+) import", re.MULTILINE)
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
        opt=0 if CHECKS_BOUNDS else 3,  # the checks would take minutes to optimise
        reloc="static" if target.name.startswith("x86") else "default",
        codemodel="jitdefault",
        jit=True,
    )


@cache
def _module(sources: Path, name: str) -> tuple[bytes, list[str]]:
    """The digest of a twin's module, and the twins' modules that it imports."""
    text = (sources / f"{name}.py").read_bytes()
    return hashlib.sha256(text).digest(), [each.decode().replace(".", "/") for each in _IMPORT.findall(text)]


@cache
def _shared_digest() -> bytes:
    facts = [llvmlite.__version__, llvm.get_process_triple(), llvm.get_host_cpu_name(), _features(), str(CHECKS_BOUNDS)]
    machinery = [_MACHINERY / name for name in ("compiler.py", "team.py", "board.py")]
    return hashlib.sha256(" ".join(facts).encode() + b"".join(source.read_bytes() for source in machinery)).digest()


def cache_key(kernel: str, sources: Path = _SOURCES) -> str:
    """A kernel's module imports the structs that it takes, so their layouts are part of the key."""
    modules, digest = [KERNELS[kernel].home if kernel in KERNELS else "intrinsics"], hashlib.sha256(_shared_digest())
    for name in modules:  # the list grows as imports are found
        own, imports = _module(sources, name)
        digest.update(own)
        modules += [each for each in imports if each not in modules]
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


def _read(file: str) -> bytes | None:
    """The object code is kept in an archive for the sake of its checksum."""
    for folder in _cache_folders():
        with suppress(OSError, KeyError, zipfile.BadZipFile), zipfile.ZipFile(folder / file) as kept:
            return kept.read("code")
    return None


def _write(file: str, code: bytes) -> None:
    for folder in _cache_folders():
        with suppress(OSError):
            folder.mkdir(parents=True, exist_ok=True)
            partial = folder / f"{file}.{os.getpid()}"
            with zipfile.ZipFile(partial, "w") as kept:
                kept.writestr("code", code)
            partial.replace(folder / file)
            return


def _compile(names: list[str], variant: int, processes: int, poll: Callable[[], None]) -> dict[str, bytes]:
    # numba only lowers the code. The compiler module optimises it, each kernel in its own way.
    switches = {f"NUMBA_{name}": "0" for name in ("DISABLE_JIT", "BOUNDSCHECK", "OPT", "LOOP_VECTORIZE")}
    environment = child_environment() | switches | {VARIABLE: str(variant)}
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
                    poll()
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
    """llvmlite changes its interface from one minor version to the next, so an untested one is refused."""
    found = tuple(int(part) for part in llvmlite.__version__.split(".")[:2] if part.isdigit())
    if not _LLVMLITE[0] <= found <= _LLVMLITE[1]:
        low, high = (".".join(map(str, version)) for version in _LLVMLITE)
        raise RuntimeError(f"it needs numba with llvmlite {low} to {high}, and this is llvmlite {llvmlite.__version__}")


class Library:
    """The kernels of one variant, or with None those that are the same in all."""

    def __init__(
        self, variant: int | None, processes: int, announce: Callable[[], None], poll: Callable[[], None]
    ) -> None:
        _require_llvmlite()
        names = [name for name in kernels_of(variant or PLAIN) if KERNELS[name].has_variants == (variant is not None)]
        if variant is None:
            names.append("team")
        files = {name: f"{name}-{variant}-{cache_key(name)}.zip" for name in names}
        objects = {name: code for name, file in files.items() if (code := _read(file))}
        missing = sorted((name for name in names if name not in objects), key=lambda name: name not in _SLOWEST)
        self.compiled = bool(missing)
        if missing:
            announce()
            objects |= _compile(missing, variant or PLAIN, min(processes, len(missing), 8), poll)
            for name in missing:
                _write(files[name], objects[name])
        self._engine = llvm.create_mcjit_compiler(llvm.parse_assembly(""), target_machine())
        for code in objects.values():
            self._engine.add_object_file(llvm.ObjectFileRef.from_data(code))
        self._engine.finalize_object()
        self.addresses = {name: int(self._engine.get_function_address(SYMBOL + name)) for name in names}

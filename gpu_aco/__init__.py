"""An ant colony engine for long-haul less-than-truckload freight.

The names in `__all__` are the public interface; every submodule is internal. They load on first use,
so that `gpu-aco --help` is quick.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from gpu_aco.errors import BackendError, InputError
from gpu_aco.version import __version__

if TYPE_CHECKING:
    from gpu_aco.checker.verdict import Verdict, check
    from gpu_aco.generator import generate
    from gpu_aco.plan import Plan
    from gpu_aco.problem import Problem, read_problem
    from gpu_aco.progress import Progress
    from gpu_aco.solver import solve
    from gpu_aco.sweeps.run import sweep

__all__ = [
    "BackendError", "InputError", "Plan", "Problem", "Progress", "Verdict", "__version__",
    "check", "generate", "read_problem", "solve", "sweep",
]  # fmt: skip

_HOMES = {
    "Plan": "plan",
    "Problem": "problem",
    "Progress": "progress",
    "Verdict": "checker.verdict",
    "check": "checker.verdict",
    "generate": "generator",
    "read_problem": "problem",
    "solve": "solver",
    "sweep": "sweeps.run",
}


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'gpu_aco' has no attribute {name!r}")
    return getattr(import_module(f"gpu_aco.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return list(__all__)

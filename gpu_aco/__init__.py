"""An ant colony engine for long-haul less-than-truckload freight.

The names in `__all__` are the public interface; every submodule is internal. They load on first use,
so that `gpu-aco --help` is quick.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from gpu_aco.model.errors import BackendError, InputError
from gpu_aco.version import __version__

if TYPE_CHECKING:
    from gpu_aco.checker.verdict import Verdict
    from gpu_aco.explaining.public import compare, explain
    from gpu_aco.model.progress import Progress
    from gpu_aco.output.plan import Plan
    from gpu_aco.reading.public import Problem, check, read_problem
    from gpu_aco.running.solve import solve
    from gpu_aco.sweeps.run import sweep
    from gpu_aco.synthetic.generate import generate

__all__ = [
    "BackendError", "InputError", "Plan", "Problem", "Progress", "Verdict", "__version__",
    "check", "compare", "explain", "generate", "read_problem", "solve", "sweep",
]  # fmt: skip

_HOMES = {
    "Plan": "output.plan",
    "Problem": "reading.public",
    "Progress": "model.progress",
    "Verdict": "checker.verdict",
    "check": "reading.public",
    "compare": "explaining.public",
    "explain": "explaining.public",
    "generate": "synthetic.generate",
    "read_problem": "reading.public",
    "solve": "running.solve",
    "sweep": "sweeps.run",
}


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'gpu_aco' has no attribute {name!r}")
    return getattr(import_module(f"gpu_aco.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return list(__all__)

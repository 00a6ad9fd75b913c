"""The one CUDA source that is handed to NVRTC."""

from importlib import resources
from importlib.resources.abc import Traversable
from pathlib import Path

from cpu_fallback.signatures import KERNELS
from cpu_fallback.structs import MODULES
from cpu_fallback.variant import PLAIN, WITH_CONTRACTS, WITH_LEGAL_HOURS

# Fused multiply-adds would round great circles otherwise than a CPU does.
OPTIONS = ("--std=c++17", "--fmad=false")
# Each needs only those before it. They are joined and not included, since CuPy's cache does not look inside includes.
_HEADERS = (
    "lanes",
    *(f"structs/{module}" for module in MODULES),
    "fixed_point",
    *(f"route/{name}" for name in ("legs", "arc", "segments", "fast_evaluation", "lower_bounds")),
    *(f"timing/{name}" for name in ("calls", "paper_schedule", "labels", "extend", "schedule")),
    "route/exact_evaluation",
    "ants/choices",
    "master/keys",
    "solution/assignments",
    "bound/time_buckets",
    "bound/ng_labels",
    *(f"ruin_recreate/{name}" for name in ("frozen", "ant", "refresh", "ruin", "two_opt_star")),
    *(f"ruin_recreate/{name}" for name in ("insertion", "best_position", "recreate")),
)


def kernel_folder() -> Traversable:
    beside = Path(__file__).parents[3] / "kernels"  # a checkout keeps it beside the package
    return beside if (beside / "lanes.cuh").is_file() else resources.files("gpu_aco.kernels")


def cuda_source(variant: int = PLAIN) -> str:
    folder = kernel_folder()
    homes = dict.fromkeys(kernel.home for kernel in KERNELS.values())
    names = [f"{header}.cuh" for header in _HEADERS] + [f"{home}.cu" for home in homes]
    switches = f"const bool CONTRACTS = {variant} >= {WITH_CONTRACTS}, LEGAL = {variant} >= {WITH_LEGAL_HOURS};\n"
    return switches + "".join(f'#line 1 "{name}"\n{folder.joinpath(name).read_text("utf-8")}' for name in names)

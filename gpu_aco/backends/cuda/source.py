"""The one CUDA source that is handed to NVRTC. Run as a module, it rewrites `kernels/bundles.cuh`."""

from importlib import resources
from importlib.resources.abc import Traversable
from pathlib import Path

from cpu_fallback import bundles
from cpu_fallback.edition import PLAIN, WITH_CONTRACTS, WITH_LEGAL_HOURS
from cpu_fallback.signatures import KERNELS
from gpu_aco.backends.packing import fields

# Fused multiply-adds would round great circles otherwise than a CPU does.
OPTIONS = ("--std=c++17", "--fmad=false")
# Joined rather than included, since CuPy's cache does not look inside included files.
HEADERS = (
    "bundles", "lanes", "fixed_point", "route/legs", "route/link", "route/truck", "route/rules", "route/floors",
    "timing/calls", "timing/walk", "timing/labels", "timing/extend", "timing/schedule", "route/deal",
    "ants/choices", "pool/keys", "plans/links", "bound/tolls", "bound/cells", "bound/buckets",
    "rebuilding/desk", "rebuilding/ruin", "rebuilding/cross", "rebuilding/recreate",
)  # fmt: skip

_C_TYPES = {int: "i64", float: "double", "int32": "int*", "int64": "i64*", "float64": "double*"}


def kernel_folder() -> Traversable:
    beside = Path(__file__).parents[3] / "kernels"  # a checkout keeps it beside the package
    return beside if (beside / "bundles.cuh").is_file() else resources.files("gpu_aco.kernels")


def cuda_source(edition: int = PLAIN) -> str:
    folder = kernel_folder()
    names = [f"{header}.cuh" for header in HEADERS] + list({f"{kernel.home}.cu": 0 for kernel in KERNELS.values()})
    switches = f"const bool CONTRACTS = {edition} >= {WITH_CONTRACTS}, LEGAL = {edition} >= {WITH_LEGAL_HOURS};\n"
    return switches + "".join(f'#line 1 "{name}"\n{folder.joinpath(name).read_text("utf-8")}' for name in names)


def bundles_header() -> str:
    lines = [
        "// Written from cpu_fallback/bundles.py, which explains each field,",
        "// by `python -m gpu_aco.backends.cuda.source`.\n",
        "typedef long long i64;\ntypedef unsigned long long u64;\n",
    ]
    declared = vars(bundles)
    lines += [f"const {'int' if v < 1 << 31 else 'i64'} {n} = {v};" for n, v in declared.items() if type(v) is int]
    structs = [value for value in declared.values() if isinstance(value, type) and issubclass(value, tuple)]
    rows = {kind for struct in structs for _, kind in fields(struct) if kind in structs}
    for struct in structs:
        lines.append(f"\nstruct {struct.__name__} {{")
        for name, kind in fields(struct):
            spelled = "int" if struct in rows else _C_TYPES.get(kind) or f"const {kind.__name__}*"
            lines.append(f"    {spelled} {name};")
        lines.append("};")
    return "\n".join(lines) + "\n"


if __name__ == "__main__":
    Path(str(kernel_folder()), "bundles.cuh").write_text(bundles_header())

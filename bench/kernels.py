"""What can be counted of the CUDA kernels with no GPU. Needs CuPy, NVRTC and g++."""

from bench.measure import Bench, generated, solve_on, table
from gpu_aco.backends.cuda.backend import CudaBackend
from gpu_aco.backends.cuda.nvrtc import ARCHITECTURES, compile_for
from tests.cuda.stand_in import Gpu

_SHOWN = 0.004  # a kernel with a smaller share of its colony's requests gets no row


def _cycle_counts() -> str:
    counts = []
    for iterations in (4, 5):
        backend = CudaBackend((gpu := Gpu()).cupy, 0, print)
        solve_on(backend, generated(500, 2), {"stop.iterations": iterations, "guided.proof": False})
        counts.append({**backend.counts, "allocations": gpu.allocations, "kernels run": gpu.launches})
    names = (
        "kernels run",
        "launches",
        "graph launches",
        "library calls",
        "uploads",
        "downloads",
        "allocations",
    )
    return table(
        ("in the fifth cycle, on 500 orders", *names),
        [("count", *(counts[1][n] - counts[0][n] for n in names))],
    )


def measure(bench: Bench) -> str:
    usage = [compile_for(architecture) for architecture in ARCHITECTURES]
    gpu, rows = Gpu(flavour="counting"), {}
    for settings in ({"guided.proof": False}, {"colony.algorithm": "acs"}):
        gpu.emulator.traffic.clear()
        solve_on(CudaBackend(gpu.cupy, 0, print), generated(500, 5), {"stop.iterations": 1} | settings)
        total = sum(counts[0] for counts in gpu.emulator.traffic.values())
        for kernel, (requests, lanes, sectors) in gpu.emulator.traffic.items():
            if requests > _SHOWN * total:
                registers = " / ".join(str(used[kernel].registers) for used in usage)
                rows[kernel] = (
                    f"`{kernel}`",
                    registers,
                    f"{lanes / requests / 32:.0%}",
                    f"{sectors / requests:.1f}",
                )
    most = max(each.registers for used in usage for each in used.values())
    spills = sum(each.spill_bytes for used in usage for each in used.values())
    header = (
        "kernel",
        "registers, sm_" + " / ".join(map(str, ARCHITECTURES)),
        "lanes at work",
        "sectors per request",
    )
    return (
        f"{table(header, rows.values())}\n\nOver all {len(usage[0])} kernels: at most {most} registers, "
        f"and {spills} bytes "
        f"spilled (targets: 128 and none; {bench.judge(most <= 128 and not spills)}).\n\n{_cycle_counts()}"
    )

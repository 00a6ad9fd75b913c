"""The processor that the kernels are compiled for.

On any processor that has the x86-64-v3 instructions (AVX2, so Intel's since 2013 and AMD's since 2015), that is the
target, and one machine's cache serves another. Elsewhere it is this very processor.
"""

from functools import cache

import llvmlite.binding as llvm

from cpu_fallback.variant import CHECKS_BOUNDS

_LEVEL_2 = ("cx16", "popcnt", "sahf", "sse3", "sse4.1", "sse4.2", "ssse3")
_LEVEL_3 = (*_LEVEL_2, "avx", "avx2", "bmi", "bmi2", "f16c", "fma", "lzcnt", "movbe", "xsave")


@cache
def processor() -> tuple[str, str]:
    """LLVM's name for it, and the features beyond those that the name implies."""
    try:
        features = llvm.get_host_cpu_features()
    except RuntimeError:
        return llvm.get_host_cpu_name(), ""
    if llvm.get_process_triple().startswith("x86_64") and all(map(features.get, _LEVEL_3)):
        return "x86-64-v3", ""
    return llvm.get_host_cpu_name(), str(features.flatten())


def target_machine() -> llvm.TargetMachine:
    llvm.initialize_native_target()
    llvm.initialize_native_asmprinter()
    target = llvm.Target.from_triple(llvm.get_process_triple())
    name, features = processor()
    return target.create_target_machine(
        cpu=name,
        features=features,
        opt=0 if CHECKS_BOUNDS else 3,  # the checks would take minutes to optimise
        reloc="static" if target.name.startswith("x86") else "default",
        codemodel="jitdefault",
        jit=True,
    )

"""The variants in which the kernels are compiled, so that a rule costs nothing on a day that lacks it.

The compiler's process is told its variant through the environment. The flags below are then constants, and numba
drops the branches that they switch off, as `if constexpr` would.
"""

import os

PLAIN, WITH_CONTRACTS, WITH_LEGAL_HOURS = VARIANTS = range(3)  # each has all the rules of the one before
VARIABLE = "GPU_ACO_COMPILING_VARIANT"

CONTRACTS = int(os.environ.get(VARIABLE, PLAIN)) >= WITH_CONTRACTS
LEGAL = int(os.environ.get(VARIABLE, PLAIN)) >= WITH_LEGAL_HOURS
CHECKS_BOUNDS = os.environ.get("GPU_ACO_CHECK_BOUNDS") == "1"  # any variant can check each access to an array

"""Kernels that judge routes are compiled in editions, so that a rule costs nothing on a day that lacks it.

The compiler's process is told its edition, and numba drops the branches on these constants.
"""

import os

PLAIN, WITH_CONTRACTS, WITH_LEGAL_HOURS = EDITIONS = range(3)  # each has all that the one before has
VARIABLE = "GPU_ACO_COMPILING_EDITION"

CONTRACTS = int(os.environ.get(VARIABLE, PLAIN)) >= WITH_CONTRACTS
LEGAL = int(os.environ.get(VARIABLE, PLAIN)) >= WITH_LEGAL_HOURS
CHECKS_BOUNDS = os.environ.get("GPU_ACO_CHECK_BOUNDS") == "1"  # in any edition; see `pointers.py`

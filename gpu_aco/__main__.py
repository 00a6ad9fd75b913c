"""`python -m gpu_aco` is `gpu-aco`."""

import sys

from gpu_aco.cli.main import main

if __name__ == "__main__":
    sys.exit(main())

"""`gpu-aco generate`."""

from argparse import Namespace

from gpu_aco.cli.console import printable
from gpu_aco.synthetic.paper import generate


def run(arguments: Namespace) -> int:
    generate(arguments.count, arguments.out, seed=arguments.seed, multi_stop=arguments.multi_stop)
    print(printable(f"Written to {arguments.out}: orders.csv, tariffs.csv, roads.csv. Towns: GeoNames, CC BY 4.0."))
    return 0

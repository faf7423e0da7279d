"""`python -m benchmarks [PART ...]` measures in one run, and prints the tables of docs/benchmarks.md."""

import argparse
import importlib
import os
import platform
from importlib.metadata import version

from llvmlite import binding

PARTS = ("speed", "quality", "cpsat", "scale", "serving")

parser = argparse.ArgumentParser(prog="python -m benchmarks", description=__doc__)
parser.add_argument("parts", nargs="*", metavar="PART", help=f"some of {', '.join(PARTS)} (default: all)")
parts = parser.parse_args().parts or PARTS
if unknown := set(parts) - set(PARTS):
    parser.error(f"there is no part '{unknown.pop()}'")
libraries = ", ".join(f"{name} {version(name)}" for name in ("stwt", "numba", "ortools"))
print(f"{binding.get_host_cpu_name()}, {os.cpu_count()} cores, Python {platform.python_version()}, {libraries}")
for part in parts:
    importlib.import_module(f"benchmarks.{part}").main()

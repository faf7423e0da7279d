"""`python -m benchmarks [PART ...]` measures in one run, and prints the tables of docs/benchmarks.md."""

import argparse
import importlib
import os
import platform
from importlib.metadata import version
from pathlib import Path

from llvmlite import binding

PARTS = (
    "speed",
    "sampling",
    "quality",
    "cpsat",
    "scale",
    "first_screen",
    "serving",
    "lines",
    "fast_paths",
    "shops",
    "remedies",
    "works",
    "opening_example",
    "published",
)

parser = argparse.ArgumentParser(prog="python -m benchmarks", description=__doc__)
parser.add_argument("parts", nargs="*", metavar="PART", help=f"some of {', '.join(PARTS)} (default: all)")
parser.add_argument("--instances", type=Path, metavar="FOLDER", help="the files that the part `published` needs")
arguments = parser.parse_args()
parts = arguments.parts or [part for part in PARTS if part != "published" or arguments.instances]
if "published" in parts and not arguments.instances:
    parser.error("the part `published` needs --instances")
if unknown := set(parts) - set(PARTS):
    parser.error(f"there is no part '{unknown.pop()}'")
libraries = ", ".join(f"{name} {version(name)}" for name in ("stwt", "numba", "ortools", "pyjobshop"))
print(f"{binding.get_host_cpu_name()}, {os.cpu_count()} cores, Python {platform.python_version()}, {libraries}")
for part in parts:
    module = importlib.import_module(f"benchmarks.{part}")
    if part == "published":
        module.main(arguments.instances)
    else:
        module.main()

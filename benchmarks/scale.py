"""Large plans under a time limit, each in a process of its own, and the time to compile."""

import json
import resource
import sys
import tempfile
import time
from pathlib import Path

import numpy as np

from benchmarks.common import in_new_process, loose, print_table, title
from stwt_core import Instance, Run, SearchOptions, evaluate, solve, with_paper_due_dates
from stwt_core.search.solving import kernels_ready

SECONDS = 5.0


def peak_megabytes() -> float:
    """The most memory that this process has held."""
    if sys.platform == "darwin":
        return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 2**20
    # On Linux, ru_maxrss starts from the parent's peak.
    return int(Path("/proc/self/status").read_text().partition("VmHWM:")[2].split()[0]) / 2**10


def measure(n_jobs: int, kind: str, algorithm: str) -> tuple[str, ...]:
    """A row of costs, time and memory. Run it in a process of its own, for the memory's sake."""
    plan = Instance(np.random.default_rng(n_jobs).integers(1, 100, (n_jobs, 20)), name="random")
    plan = loose(plan) if kind == "loose" else with_paper_due_dates(plan)
    solution = solve(plan, algorithm, options=SearchOptions(time_limit=SECONDS))
    found = evaluate(plan, solve(plan, "neh").order), evaluate(plan, solution.order)
    costs = (f"{each.cost:,.0f} / {each.expected_cost.value:,.0f}" for each in found)
    return title(plan), f"`{algorithm}`", *costs, f"{solution.search_seconds:.2f}", f"{peak_megabytes():,.0f}"


def main() -> None:
    cases = [
        (n, kind, name) for n in (500, 2000) for kind in ("paper", "loose") for name in ("iterated-greedy", "robust")
    ]
    header = ("Plan", "Algorithm", "NEH, planned / expected", "Found, planned / expected", "Search (s)", "Peak (MB)")
    print_table(f"Large plans, limit {SECONDS:g} s", header, (in_new_process(__name__, *case) for case in cases))
    with tempfile.TemporaryDirectory() as empty:
        starts = ((name, in_new_process(__name__, NUMBA_CACHE_DIR=empty)) for name in ("first", "later"))
        print_table("Compiling", ("Start", "Time (s)"), starts)


if __name__ == "__main__":
    if sys.argv[1:]:
        print(json.dumps(measure(int(sys.argv[1]), *sys.argv[2:])))
    else:
        began = time.perf_counter()
        kernels_ready(Run())
        print(f"{time.perf_counter() - began:.1f}")

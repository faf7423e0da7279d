"""How the opening example is chosen: of many invented lines, the one whose methods differ most as in the study."""

from itertools import pairwise
from typing import Any

import numpy as np

from benchmarks.common import print_table
from stwt_core import Instance, compare, with_paper_due_dates
from stwt_core.analysis.study import shipped_study
from stwt_core.model.instance import Floats
from stwt_core.reporting.study_tables import select

METHODS = ("neh", "tabu", "tabu-w1", "robust")
CANDIDATES = 200
STAGES = ("Cut", "Bend", "Weld", "Grind", "Paint")
JOBS = ("Balcony", "Bench", "Canopy", "Chute", "Fence", "Gate", "Hopper", "Ladder", "Railing", "Ramp", "Skip", "Stairs")


def candidate(seed: int) -> Instance:
    """Times of 2 to 20 hours, the paper's due dates, and its penalties in steps of 50."""
    times = np.random.default_rng(seed).integers(2, 21, (len(JOBS), len(STAGES)))
    plan = with_paper_due_dates(Instance(times, jobs=JOBS, machines=STAGES), seed=seed)
    return plan.replace(weights=50 * plan.weights)


def savings(expected_costs: list[Any]) -> Floats:
    """In percent, what each of the `METHODS` saves on the one before it."""
    return np.array([100 * (1 - after / before) for before, after in pairwise(expected_costs)])


def savings_on(plan: Instance) -> Floats:
    """At the default settings: case A, α = 0.2."""
    evaluations = compare(plan, algorithms=METHODS).evaluations
    return savings([evaluations[name].expected_cost.value for name in METHODS])


def savings_in_the_study() -> Floats:
    """A column an instance."""
    study = shipped_study()
    return savings([np.array([row.expected_cost for row in select(study, "normal-times", name)]) for name in METHODS])


def main() -> None:
    lower, median, upper = np.percentile(savings_in_the_study(), [25, 50, 75], axis=1)
    by_seed = np.array([savings_on(candidate(seed)) for seed in range(CANDIDATES)])
    chosen = int(np.linalg.norm((by_seed - median) / (upper - lower), axis=1).argmin())
    rows = {
        "The study's median": median,
        "Its lower quartile": lower,
        "Its upper quartile": upper,
        "The candidates' median": np.median(by_seed, axis=0),
        f"The one chosen, seed {chosen}": by_seed[chosen],
    }
    header = ["Expected penalty saved (%)", *(f"`{after}` on `{before}`" for before, after in pairwise(METHODS))]
    print_table("The opening example", header, ([name, *(f"{each:.1f}" for each in row)] for name, row in rows.items()))

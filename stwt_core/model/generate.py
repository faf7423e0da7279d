"""Taillard's benchmark plans, and the paper's rule for due dates and weights."""

import numpy as np

from stwt_core.model.errors import InputError
from stwt_core.model.instance import Floats, Instance

# From E. Taillard, "Benchmarks for basic scheduling problems" (1993): ten seeds a size.
# fmt: off
_SEEDS = {
    (20, 5): (873654221, 379008056, 1866992158, 216771124, 495070989,
        402959317, 1369363414, 2021925980, 573109518, 88325120),
    (20, 10): (587595453, 1401007982, 873136276, 268827376, 1634173168,
        691823909, 73807235, 1273398721, 2065119309, 1672900551),
    (20, 20): (479340445, 268827376, 1958948863, 918272953, 555010963,
        2010851491, 1519833303, 1748670931, 1923497586, 1829909967),
    (50, 5): (1328042058, 200382020, 496319842, 1203030903, 1730708564,
        450926852, 1303135678, 1273398721, 587288402, 248421594),
    (50, 10): (1958948863, 575633267, 655816003, 1977864101, 93805469,
        1803345551, 49612559, 1899802599, 2013025619, 578962478),
    (50, 20): (1539989115, 691823909, 655816003, 1315102446, 1949668355,
        1923497586, 1805594913, 1861070898, 715643788, 464843328),
    (100, 5): (896678084, 1179439976, 1122278347, 416756875, 267829958,
        1835213917, 1328833962, 1418570761, 161033112, 304212574),
    (100, 10): (1539989115, 655816003, 960914243, 1915696806, 2013025619,
        1168140026, 1923497586, 167698528, 1528387973, 993794175),
    (100, 20): (450926852, 1462772409, 1021685265, 83696007, 508154254,
        1861070898, 26482542, 444956424, 2115448041, 118254244),
    (200, 10): (471503978, 1215892992, 135346136, 1602504050, 160037322,
        551454346, 519485142, 383947510, 1968171878, 540872513),
    (200, 20): (2013025619, 475051709, 914834335, 810642687, 1019331795,
        2056065863, 1342855162, 1325809384, 1988803007, 765656702),
    (500, 20): (1368624604, 450181436, 1927888393, 1759567256, 606425239,
        19268348, 1298201670, 2041736264, 379756761, 28837162),
}
# fmt: on
_RECIPES = [(*size, seed) for size, seeds in _SEEDS.items() for seed in seeds]
TAILLARD = {f"ta{number:03}": recipe for number, recipe in enumerate(_RECIPES, 1)}
_MODULUS = 2**31 - 1


def taillard(name: str, *, seed: int = 0, weight_range: tuple[int, int] = (1, 10)) -> Instance:
    """One of `ta001` to `ta120`, with the paper's due dates and weights drawn from `seed`."""
    if name not in TAILLARD:
        raise InputError(f"'{name}' is not one of Taillard's instances, which are ta001 to ta120.")
    plan = Instance(_taillard_times(*TAILLARD[name]), name=name)
    return with_paper_due_dates(plan, seed=seed, weight_range=weight_range)


def with_paper_due_dates(instance: Instance, *, seed: int = 0, weight_range: tuple[int, int] = (1, 10)) -> Instance:
    """Give every operation the due date ⌊(p₁ + … + pⱼ)(1 + 3ρ)⌋, ρ uniform on [0, 1].

    Weights that the plan lacks are whole numbers drawn from `weight_range`. The date counts from
    the job's release, and is rounded down only where all times are whole numbers.
    """
    low, high = weight_range
    if not 0 <= low <= high:
        raise InputError(f"The weight range {low} to {high} must rise, from 0 or more.")
    if seed < 0:
        raise InputError(f"The seed for due dates is {seed}; it must be 0 or more.")
    times = np.nan_to_num(instance.times)
    # The sum tells plans apart, so that two of one size do not share their draws.
    random = np.random.default_rng([seed, int(times.sum())])
    due = np.cumsum(times, axis=1) * (1 + 3 * random.random(times.shape))
    if (times == np.floor(times)).all():
        due = np.floor(due)
    drawn = random.integers(low, high + 1, times.shape)
    skipped = np.isnan(instance.times)
    return instance.replace(
        due=np.where(skipped, np.nan, due + instance.release[:, None]),
        weights=np.where(np.isnan(instance.weights) & ~skipped, drawn, instance.weights),
    )


def _taillard_times(n_jobs: int, n_machines: int, state: int) -> Floats:
    draws = []
    for _ in range(n_jobs * n_machines):
        state = 16807 * state % _MODULUS
        draws.append(1 + 99 * state // _MODULUS)
    return np.array(draws, dtype=np.float64).reshape(n_machines, n_jobs).T

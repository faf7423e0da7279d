"""The chance q that an operation is late, as the criteria W1 and W2 read it, on float32 lanes."""

from typing import NamedTuple

import numpy as np

from stwt_core.kernels.compiling import inlined
from stwt_core.kernels.distributions import gamma_cdf, normal_cdf
from stwt_core.kernels.lanes import Vector, sqrt, where
from stwt_core.kernels.rules import flat_penalty

CERTAIN, NORMAL_TIMES, NORMAL_DUE, GAMMA_TIMES, GAMMA_DUE = range(-1, 4)


class Chances(NamedTuple):
    """What q and the criterion depend on besides the schedule."""

    case: int
    spread: float  # α or c, or λ per tick
    beta: float
    variance_form: bool
    monotone: bool  # delaying an operation never makes it cheaper, which lets searches prune more


NO_CHANCES = Chances(CERTAIN, 0.0, 0.0, False, True)


@inlined
def late_probability(chances: Chances, end: Vector, variance: Vector, due: Vector) -> Vector:
    """q for an operation that ends at `end` at mean times.

    `variance` is Σp² along its critical path for normal times, and Σp for gamma times.
    """
    if chances.case <= NORMAL_DUE:
        deviation = sqrt(variance) if chances.case == NORMAL_TIMES else due
        probability = normal_cdf((end - due) / (deviation * chances.spread))
        random = deviation > 0.0
    else:
        by_times = chances.case == GAMMA_TIMES
        mean = variance if by_times else due
        x = np.maximum(variance + (due - end), 0.0) if by_times else end
        random = mean > 0.0
        probability = gamma_cdf(where(random, mean, 1e30), x, chances.spread)
        if by_times:
            probability = 1.0 - probability
    return where(random, probability, flat_penalty(end, due, 1.0))


@inlined
def with_caution(chances: Chances, q: Vector) -> Vector:
    """q for W1 (β = 0), or q plus its risk term for W2."""
    if chances.beta > 0:
        variance = q * (1.0 - q)
        q = q + (variance if chances.variance_form else sqrt(variance)) * chances.beta
    return q

"""Figures from samples, each with its 95% interval."""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from stwt_core.instance import Floats

_Z = 1.959963984540054


class Estimate(NamedTuple):
    """A figure and its 95% interval. An exact figure's interval has no width."""

    value: float
    low: float
    high: float

    @property
    def differs_from_zero(self) -> bool:
        """False where the figure is within noise of 0."""
        return self.low > 0 or self.high < 0

    def times(self, factor: float) -> "Estimate":
        low, high = (self.low, self.high) if factor >= 0 else (self.high, self.low)
        return Estimate(self.value * factor, low * factor, high * factor)


def exactly(value: float) -> Estimate:
    return Estimate(float(value), float(value), float(value))


def mean_of(samples: ArrayLike, *, lowest: float = -math.inf) -> Estimate:
    """The mean with Student's interval, cut off at `lowest`. One sample has no interval."""
    values = np.asarray(samples, dtype=np.float64)
    if len(values) == 1:
        return Estimate(float(values[0]), math.nan, math.nan)
    if values.min() == values.max():
        return exactly(values[0])
    return mean_from_moments(float(values.mean()), float(values.var()), len(values), lowest=lowest)


def mean_from_moments(mean: float, variance: float, count: int, *, lowest: float = -math.inf) -> Estimate:
    """`mean_of` for samples that were not kept; `variance` is their mean squared deviation."""
    margin = float(special.stdtrit(count - 1, 0.975)) * math.sqrt(max(variance, 0.0) / (count - 1))
    return Estimate(float(mean), float(max(mean - margin, lowest)), float(mean + margin))


def quantile_levels(level: float, count: int) -> Floats:
    """The levels at which `count` samples give a quantile, and the two ends of its interval."""
    margin = _Z * math.sqrt(level * (1 - level) / count)
    return np.clip([level, level - margin, level + margin], 0, 1)


def quantile_of(samples: Floats, level: float) -> Estimate:
    levels = quantile_levels(level, len(samples))
    return Estimate(*np.quantile(samples, levels, method="inverted_cdf").tolist())


def tail_scores(samples: Floats, share: float) -> Floats:
    """One number a sample whose mean is the mean of the worst `share` (CVaR), so that orders can be paired."""
    threshold = np.quantile(samples, 1 - share, method="inverted_cdf")
    return threshold + np.maximum(samples - threshold, 0) / share


def proportion_bounds(shares: Floats, count: int) -> tuple[Floats, Floats]:
    """Wilson's interval, which stays honest at 0 and 1."""
    weight = _Z**2 / count
    centre = (shares + weight / 2) / (1 + weight)
    margin = np.sqrt(weight * (shares * (1 - shares) + weight / 4)) / (1 + weight)
    return np.clip(centre - margin, 0, shares), np.clip(centre + margin, shares, 1)

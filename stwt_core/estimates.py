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


def exactly(value: float) -> Estimate:
    return Estimate(float(value), float(value), float(value))


def mean_of(samples: ArrayLike, *, lowest: float = -math.inf) -> Estimate:
    """The mean with Student's interval, cut off at `lowest`."""
    values = np.asarray(samples, dtype=np.float64)
    if values.min() == values.max():
        return exactly(values[0])
    mean = float(values.mean())
    margin = float(special.stdtrit(len(values) - 1, 0.975) * values.std(ddof=1) / math.sqrt(len(values)))
    return Estimate(mean, max(mean - margin, lowest), mean + margin)


def quantile_bounds(samples: Floats, level: float) -> Floats:
    """The quantile along the last axis and its interval, from order statistics: [value, low, high]."""
    margin = _Z * math.sqrt(level * (1 - level) / samples.shape[-1])
    levels = np.clip([level, level - margin, level + margin], 0, 1)
    return np.quantile(samples, levels, axis=-1, method="inverted_cdf")


def quantile_of(samples: Floats, level: float) -> Estimate:
    return Estimate(*quantile_bounds(samples, level).tolist())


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

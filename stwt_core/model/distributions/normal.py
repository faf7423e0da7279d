"""The normal distribution, and its form for durations, which cannot be negative."""

import math
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from stwt_core.model.distributions.base import WithLateness, floats, standard_score
from stwt_core.model.instance import Floats


class Normal(WithLateness):
    """A deviation of 0 makes the value certain."""

    def __init__(self, mean: ArrayLike, deviation: ArrayLike) -> None:
        self.mean, self._deviation = floats(mean), floats(deviation)

    @property
    def deviation(self) -> Floats:
        return self._deviation

    def draw(self, normal: Floats) -> Floats:
        normal *= self.deviation
        normal += self.mean
        return normal

    def cdf(self, x: ArrayLike) -> Floats:
        return special.ndtr(standard_score(floats(x) - self.mean, self.deviation))

    def shortfall(self, x: ArrayLike) -> Floats:
        return _positive_part(floats(x) - self.mean, self.deviation)

    def excess(self, x: ArrayLike) -> Floats:
        return _positive_part(self.mean - floats(x), self.deviation)


class ClippedNormal(WithLateness):
    """max(Y, 0) for a normal Y. Clipping raises the mean and lowers the variance: both are those after it."""

    def __init__(self, unclipped: Normal) -> None:
        self.unclipped = unclipped

    @cached_property
    def mean(self) -> Floats:  # type: ignore[override]
        return self.unclipped.excess(0.0)

    @property
    def deviation(self) -> Floats:
        mu, sigma = self.unclipped.mean, self.unclipped.deviation
        z = standard_score(mu, sigma)
        above, below, density = special.ndtr(z), special.ndtr(-z), _density(z)
        # E[X²] − E[X]², arranged so that a small spread is not lost in the difference.
        variance = mu**2 * above * below + sigma**2 * (above - density**2) + mu * sigma * density * (below - above)
        return np.sqrt(np.maximum(variance, 0.0))

    def draw(self, normal: Floats) -> Floats:
        values = self.unclipped.draw(normal)
        return np.maximum(values, 0.0, out=values)

    def cdf(self, x: ArrayLike) -> Floats:
        return np.where(floats(x) < 0, 0.0, self.unclipped.cdf(x))

    def shortfall(self, x: ArrayLike) -> Floats:
        return self.unclipped.shortfall(np.maximum(x, 0.0)) - self.unclipped.shortfall(0.0)

    def excess(self, x: ArrayLike) -> Floats:
        return self.unclipped.excess(np.maximum(x, 0.0)) - np.minimum(x, 0.0)


def _density(z: Floats) -> Floats:
    return np.exp(-(z**2) / 2) / math.sqrt(2 * math.pi)


def _positive_part(mean: Floats, deviation: Floats) -> Floats:
    """E[max(Y, 0)] = μ·Φ(μ/σ) + σ·φ(μ/σ) for a normal Y."""
    z = standard_score(mean, deviation)
    return mean * special.ndtr(z) + deviation * _density(z)

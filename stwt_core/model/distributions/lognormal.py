"""The lognormal distribution: positive, and skewed to the right."""

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from stwt_core.model.distributions.base import WithLateness, floats, standard_score
from stwt_core.model.instance import Floats


class Lognormal(WithLateness):
    """Given by the positive mean and the deviation of the value itself, not of its logarithm."""

    def __init__(self, mean: ArrayLike, deviation: ArrayLike) -> None:
        self.mean, self._deviation = floats(mean), floats(deviation)
        self._log_variance = np.log1p((self._deviation / self.mean) ** 2)
        self._log_deviation = np.sqrt(self._log_variance)

    @property
    def deviation(self) -> Floats:
        return self._deviation

    def draw(self, normal: Floats) -> Floats:
        return self.mean * np.exp(self._log_deviation * normal - self._log_variance / 2)

    def cdf(self, x: ArrayLike) -> Floats:
        return special.ndtr(self._score(x))

    def shortfall(self, x: ArrayLike) -> Floats:
        z = self._score(x)
        return floats(x) * special.ndtr(z) - self.mean * special.ndtr(z - self._log_deviation)

    def excess(self, x: ArrayLike) -> Floats:
        z = self._score(x)
        return self.mean * special.ndtr(self._log_deviation - z) - floats(x) * special.ndtr(-z)

    def _score(self, x: ArrayLike) -> Floats:
        """The standard normal value that `draw` turns into `x`."""
        with np.errstate(divide="ignore"):
            logarithm = np.log(np.maximum(floats(x), 0) / self.mean)
        return standard_score(logarithm + self._log_variance / 2, self._log_deviation)

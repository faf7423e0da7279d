"""The gamma distribution: the paper's Erlang, with a shape that need not be whole."""

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from stwt_core.model.distributions.base import WithLateness, floats
from stwt_core.model.instance import Floats


class Gamma(WithLateness):
    """Given by its positive mean and its rate λ; the shape is their product."""

    def __init__(self, mean: ArrayLike, rate: ArrayLike) -> None:
        self.mean, self.rate = floats(mean), floats(rate)

    @property
    def shape(self) -> Floats:
        return self.mean * self.rate

    @property
    def deviation(self) -> Floats:
        return np.sqrt(self.mean / self.rate)

    def draw(self, normal: Floats) -> Floats:
        return special.gammaincinv(self.shape, special.ndtr(normal)) / self.rate

    def cdf(self, x: ArrayLike) -> Floats:
        return special.gammainc(self.shape, self._scaled(x))

    def shortfall(self, x: ArrayLike) -> Floats:
        # E[X; X ≤ x] is the mean times the cdf of the next higher shape.
        return floats(x) * self.cdf(x) - self.mean * special.gammainc(self.shape + 1, self._scaled(x))

    def excess(self, x: ArrayLike) -> Floats:
        shape, scaled = self.shape, self._scaled(x)
        return self.mean * special.gammaincc(shape + 1, scaled) - floats(x) * special.gammaincc(shape, scaled)

    def _scaled(self, x: ArrayLike) -> Floats:
        return np.maximum(floats(x), 0) * self.rate

"""What every distribution can do."""

from abc import ABC, abstractmethod

import numpy as np
from numpy.typing import ArrayLike

from stwt_core.model.instance import Floats


class Distribution(ABC):
    """A random value X for each entry of `mean`. Arguments broadcast against the parameters."""

    mean: Floats

    @property
    @abstractmethod
    def deviation(self) -> Floats:
        """The standard deviation."""

    @property
    def variance(self) -> Floats:
        return self.deviation**2

    @abstractmethod
    def draw(self, normal: Floats) -> Floats:
        """The values at the same quantiles as these standard normal ones, which it may overwrite."""

    @abstractmethod
    def cdf(self, x: ArrayLike) -> Floats:
        """P(X ≤ x)."""

    @abstractmethod
    def shortfall(self, x: ArrayLike) -> Floats:
        """E[max(x − X, 0)]: the expected lateness of an end `x` against a random due date."""

    @abstractmethod
    def excess(self, x: ArrayLike) -> Floats:
        """E[max(X − x, 0)]: the expected lateness of a random end against a due date `x`."""


def floats(values: ArrayLike) -> Floats:
    return np.asarray(values, dtype=np.float64)


def standard_score(gap: Floats, deviation: Floats) -> Floats:
    """`gap` in standard deviations. Without any spread it is +∞ from 0 up, and −∞ below."""
    with np.errstate(divide="ignore", invalid="ignore"):
        return np.where((gap == 0) & (deviation == 0), np.inf, gap / deviation)

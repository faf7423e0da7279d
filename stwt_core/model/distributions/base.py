"""What every distribution can do."""

from abc import ABC, abstractmethod

import numpy as np
from numpy.typing import ArrayLike

from stwt_core.model.instance import Floats

SCORES = np.linspace(-5.5, 5.5, 4097)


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


class WithLateness(Distribution):
    """A distribution whose expected lateness has a closed form, as the paper's formulas need."""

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


def interpolated(table: Floats, rows: ArrayLike, normal: Floats) -> Floats:
    """From `table[row]`, which holds quantiles at evenly spaced standard scores over the range of `SCORES`."""
    steps = table.shape[1] - 1
    place = np.clip((normal - SCORES[0]) * (steps / (SCORES[-1] - SCORES[0])), 0, steps - 1e-9)
    cell = place.astype(np.intp)
    place -= cell
    cell += np.multiply(rows, steps + 1)
    low = table.take(cell)
    return low + place * (table.take(cell + 1) - low)

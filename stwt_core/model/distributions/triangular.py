"""The triangular distribution of a three-point estimate."""

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from stwt_core.model.distributions.base import Distribution, floats
from stwt_core.model.instance import Floats


class Triangular(Distribution):
    """From `low` to a greater `high`. It gives the ends more weight than `Pert` does."""

    def __init__(self, low: ArrayLike, mode: ArrayLike, high: ArrayLike) -> None:
        self.low, self.width = floats(low), floats(high) - floats(low)
        self._peak = (floats(mode) - self.low) / self.width
        self.mean = self.low + self.width * (1 + self._peak) / 3

    @property
    def deviation(self) -> Floats:
        return self.width * np.sqrt((1 - self._peak + self._peak**2) / 18)

    def draw(self, normal: Floats) -> Floats:
        level, peak = special.ndtr(normal), self._peak
        return self.low + self.width * np.where(
            level < peak, np.sqrt(level * peak), 1 - np.sqrt((1 - level) * (1 - peak))
        )

    def cdf(self, x: ArrayLike) -> Floats:
        share, peak = np.clip((floats(x) - self.low) / self.width, 0, 1), self._peak
        with np.errstate(divide="ignore", invalid="ignore"):
            return np.where(share < peak, share**2 / peak, np.where(share == 1, 1, 1 - (1 - share) ** 2 / (1 - peak)))

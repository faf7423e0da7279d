"""The Beta-PERT distribution of a three-point estimate."""

from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from stwt_core.model.distributions.base import SCORES, Distribution, floats, interpolated
from stwt_core.model.instance import Floats


class Pert(Distribution):
    """From `low` to a greater `high`, with the mean (low + 4·mode + high) / 6."""

    def __init__(self, low: ArrayLike, mode: ArrayLike, high: ArrayLike) -> None:
        self.low, self.width = floats(low), floats(high) - floats(low)
        self._peak = (floats(mode) - self.low) / self.width
        self.mean = self.low + self.width * (1 + 4 * self._peak) / 6

    @property
    def deviation(self) -> Floats:
        return np.sqrt((self.mean - self.low) * (self.low + self.width - self.mean) / 7)

    def draw(self, normal: Floats) -> Floats:
        return self.low + self.width * interpolated(*self._quantiles, normal)

    def cdf(self, x: ArrayLike) -> Floats:
        return special.betainc(
            1 + 4 * self._peak, 5 - 4 * self._peak, np.clip((floats(x) - self.low) / self.width, 0, 1)
        )

    @cached_property
    def _quantiles(self) -> tuple[Floats, np.ndarray]:
        """The inverse is slow, so it is tabulated for each place of the peak, to a thousandth of the range."""
        peaks, rows = np.unique(np.round(self._peak, 3), return_inverse=True)
        levels = special.ndtr(SCORES[::16])
        return special.betaincinv(1 + 4 * peaks[:, None], 5 - 4 * peaks[:, None], levels), rows.reshape(
            self._peak.shape
        )

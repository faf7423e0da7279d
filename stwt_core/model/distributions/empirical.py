"""The distribution of recorded ratios of actual to planned time. It keeps their spike at 1 and their long tail."""

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from stwt_core.model.distributions.base import SCORES, Distribution, floats, interpolated
from stwt_core.model.instance import Floats


class Empirical(Distribution):
    """`planned` times a ratio, whose distance from 1 is multiplied by a positive `scale`.

    The k sorted `ratios` stand at the levels 1/(k + 1) to k/(k + 1), at which a further record would fall on average.
    Between them the quantile is linear, and beyond them flat.
    """

    def __init__(self, planned: ArrayLike, ratios: ArrayLike, scale: ArrayLike = 1.0) -> None:
        self.planned, self.ratios = floats(planned), floats(ratios)
        self.scale = np.broadcast_to(floats(scale), self.planned.shape)
        self._levels = np.arange(1, len(self.ratios) + 1) / (len(self.ratios) + 1)
        self._table = np.interp(special.ndtr(SCORES), self._levels, self.ratios)[None]
        scales, rows = np.unique(self.scale, return_inverse=True)
        evenly = np.interp((np.arange(4000) + 0.5) / 4000, self._levels, self.ratios)
        scaled = (np.maximum(1 + each * (evenly - 1), 0) for each in scales)
        moments = np.array([(each.mean(), each.std()) for each in scaled]).T[:, rows.reshape(self.scale.shape)]
        self.mean, self._deviation = self.planned * moments

    @property
    def deviation(self) -> Floats:
        return self._deviation

    def draw(self, normal: Floats) -> Floats:
        return self.planned * np.maximum(1 + self.scale * (interpolated(self._table, 0, normal) - 1), 0)

    def cdf(self, x: ArrayLike) -> Floats:
        ratio = 1 + (floats(x) / self.planned - 1) / self.scale
        return np.where(
            floats(x) < 0,
            0.0,
            np.where(ratio >= self.ratios[-1], 1.0, np.interp(ratio, self.ratios, self._levels, left=0)),
        )

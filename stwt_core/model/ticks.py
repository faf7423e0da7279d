"""Whole-number units for decimal data, which make ties exact and lanes narrow."""

from fractions import Fraction

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]

# An end within this share of its due date is on time. It is above the rounding error of the
# longest sum (2,100 terms of 1e-16 each) and below any difference that data means.
TIE = 1e-12
NARROW = 65_000  # what 16-bit lanes may count up to, leaving room for markers


def common_tick(values: Floats, most_ticks: int) -> float | None:
    """The largest unit of which all `values` are whole multiples, the largest at most `most_ticks`."""
    positive = values[values > 0]
    if not positive.size:
        return 1.0
    tick = float(positive.min())
    while positive.max() <= most_ticks * tick:
        counts = positive / tick
        off_grid = np.abs(counts - np.rint(counts)) > 1e-14 * counts
        if not off_grid.any():
            return tick
        count = float(counts[off_grid].min())
        parts = Fraction(count).limit_denominator(int(most_ticks / count) + 1).denominator
        if parts == 1:
            break
        tick /= parts
    return None


def latest_end(times: Floats, release: Floats) -> float:
    """A time by which every order has ended.

    A path through the schedule enters each operation from another job or another machine, so it
    holds at most one such operation a job and one a machine.
    """
    work = np.nan_to_num(times)
    return float(release.max() + min(work.sum(), work.max(axis=0).sum() + work.max(axis=1).sum()))

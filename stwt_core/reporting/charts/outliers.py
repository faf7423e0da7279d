"""Where an axis ends, so that one far-off sequence or outcome does not flatten all the others."""

import math
from collections.abc import Iterable, Sequence
from typing import Any

from stwt_core.reporting.wording import number

Reach = tuple[float, float]  # the least and the most that must show of one series
_MOST_STRETCH = 4  # times the span of all better series
_FEWEST_KEPT = 3
_LEAST_SPAN = 0.1  # of the figures' size; series that nearly coincide make no other an outlier
_MARGIN = 0.06


def range_without_outliers(reaches: Iterable[Reach], most_drawn: float) -> Reach | None:
    """The axis's range, or None if all that is drawn fits without flattening the rest."""
    kept = _without_outliers(sorted(reaches, key=lambda reach: reach[1]))
    low, high = min(reach[0] for reach in kept), kept[-1][1]
    span = _span(kept)
    if not span or most_drawn <= high + span / 2:
        return None
    margin = _MARGIN * (high - low or span)
    return low - margin, high + 2 * margin


def _without_outliers(reaches: Sequence[Reach]) -> Sequence[Reach]:
    for count in range(max(_FEWEST_KEPT, math.ceil(len(reaches) / 2)), len(reaches)):
        if 0 < _MOST_STRETCH * _span(reaches[:count]) < _span(reaches[: count + 1]):
            return reaches[:count]
    return reaches


def _span(reaches: Sequence[Reach]) -> float:
    low, high = min(reach[0] for reach in reaches), max(reach[1] for reach in reaches)
    return max(high - low, _LEAST_SPAN * abs(high))


def cut_axis(axis: dict[str, Any], shown: Reach | None, most_drawn: float) -> dict[str, Any]:
    """The axis with that range. Its title says what is left out."""
    if shown is None:
        return axis
    title = f"{axis['title']['text']}; cut off, the highest is {number(most_drawn)}"
    return axis | {"range": list(shown), "title": axis["title"] | {"text": title}}

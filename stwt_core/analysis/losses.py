"""What each order loses against hindsight, with the differences between orders known as well as a comparison has them.

Hindsight's cost is the same for every order, so two orders' losses differ by just what their expected costs do. The
copies are needed only for the loss of one; thousands of scenarios then place the others beside it.
"""

import math
from collections.abc import Mapping
from typing import NamedTuple

from stwt_core.analysis.stability import Stability
from stwt_core.simulation.estimates import Estimate
from stwt_core.simulation.evaluation import Evaluation
from stwt_core.simulation.schedule import significant


class Loss(NamedTuple):
    """One order's mean loss in money, and how much of that is beyond the steadiest order's."""

    mean: Estimate
    above_steadiest: Estimate


def losses_of(stability: Stability, evaluations: Mapping[str, Evaluation]) -> dict[str, Loss]:
    """By name, the steadiest first; of equals, the first in `evaluations`. `stability` must have a copy."""
    ranking = sorted(evaluations, key=lambda name: significant(evaluations[name].expected_cost.value))
    least = stability.regret(ranking[0])
    assert least is not None
    losses = {}
    for name in ranking:
        gap = evaluations[name].minus(evaluations[ranking[0]])
        losses[name] = Loss(_independent_sum(least, gap), gap)
    return losses


def _independent_sum(one: Estimate, other: Estimate) -> Estimate:
    value = one.value + other.value
    below = math.hypot(one.value - one.low, other.value - other.low)
    above = math.hypot(one.high - one.value, other.high - other.value)
    return Estimate(value, value - below, value + above)

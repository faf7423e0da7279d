"""When a gap between two costs counts as a difference, for sentences, tables and charts alike."""

import numpy as np

from stwt_core.model.instance import Instance
from stwt_core.simulation.estimates import Estimate


def is_negligible(gap: float, plan: Instance, cost: float = 0.0) -> bool:
    """Whether `gap` is only the rounding of a sum as large as `cost`, or a millionth of the least penalty."""
    prices = np.append([plan.penalties, plan.penalty_rates], plan.overhead)
    least = prices.min(where=prices > 0, initial=prices.max())
    return abs(gap) <= max(1e-12 * abs(cost), 1e-6 * float(least))


def is_measurable(gap: Estimate, plan: Instance, cost: float = 0.0) -> bool:
    """Whether `gap` is neither noise of the sample nor negligible."""
    return gap.differs_from_zero and not is_negligible(gap.value, plan, cost)


def is_clearly_above(one: Estimate, other: Estimate, plan: Instance, cost: float = 0.0) -> bool:
    """For figures that cannot be paired: intervals that do not meet differ however they are correlated."""
    return one.low > other.high and not is_negligible(one.value - other.value, plan, max(cost, one.value))

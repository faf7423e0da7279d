"""What is uncertain, and how: the paper's four cases."""

import math
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from stwt_core.model.distributions import ClippedNormal, Distribution, Gamma, Normal
from stwt_core.model.errors import InputError
from stwt_core.model.instance import Floats, Instance


class Case(NamedTuple):
    letter: str
    label: str
    random_times: bool  # else the due dates are random
    erlang: bool  # else normal
    parameter: str  # the field of `Uncertainty` that sets the spread

    @property
    def title(self) -> str:
        return f"{self.label} (case {self.letter})"


CASES = {
    "normal-times": Case("A", "Durations, normal", True, False, "alpha"),
    "normal-due": Case("B", "Due dates, normal", False, False, "c"),
    "erlang-times": Case("C", "Durations, Erlang", True, True, "lam"),
    "erlang-due": Case("D", "Due dates, Erlang", False, True, "lam"),
}


@dataclass(frozen=True)
class Uncertainty:
    """One of the four cases with its spread, and the risk term of the criterion W2.

    Normal durations have the standard deviation `alpha`·p, and normal due dates `c`·d. An Erlang
    value with mean x is gamma with shape x·`lam` and rate `lam`. W2 adds `beta` times each
    operation's standard deviation, or its variance if `w2_variance` is set.
    """

    kind: str = "normal-times"
    alpha: float = 0.2
    c: float = 0.1
    lam: float = 1.0
    beta: float = 0.1
    w2_variance: bool = False

    def __post_init__(self) -> None:
        if self.kind not in CASES:
            raise InputError(f"The uncertainty '{self.kind}' is unknown; use one of {', '.join(CASES)}.")
        limits = {"alpha": (0, 10), "c": (0, 10), "lam": (1e-12, 1e12), "beta": (0, 10)}
        for field, (low, high) in limits.items():
            value = float(getattr(self, field))
            if not low <= value <= high:
                name = "lambda" if field == "lam" else field
                raise InputError(f"{name} is {value:g}; it must be from {low:g} to {high:g}.")
            object.__setattr__(self, field, value)
        if self.w2_variance not in (True, False):
            raise InputError(f"w2_variance is {self.w2_variance!r}; it must be true or false.")

    @property
    def case(self) -> Case:
        return CASES[self.kind]

    @property
    def spread(self) -> float:
        """The one of α, c and λ that this case uses."""
        return getattr(self, self.case.parameter)

    @property
    def is_certain(self) -> bool:
        return self.spread == 0

    def with_spread(self, spread: float) -> "Uncertainty":
        return replace(self, **{self.case.parameter: spread})  # type: ignore[arg-type]

    def distribution(self, mean: ArrayLike) -> Distribution:
        """How the times or due dates with these positive planned values turn out."""
        family = self.unclipped(mean)
        return ClippedNormal(family) if isinstance(family, Normal) and self.case.random_times else family

    def deviation(self, mean: ArrayLike) -> Floats:
        """The standard deviation of a random value with this positive mean, before any clipping at 0."""
        return self.unclipped(mean).deviation

    def cdf(self, mean: ArrayLike, x: ArrayLike) -> Floats:
        """P(value ≤ x) for a random value with this positive mean. As in the paper's formulas, nothing is clipped."""
        return self.unclipped(mean).cdf(x)

    def unclipped(self, mean: ArrayLike) -> Distribution:
        """The distribution as the paper's formulas have it: a normal duration may be negative."""
        means = np.asarray(mean, dtype=np.float64)
        return Gamma(means, self.lam) if self.case.erlang else Normal(means, self.spread * means)

    def means(self, instance: Instance) -> Floats:
        """The times or due dates of `instance`, whichever this case makes random."""
        return instance.time_left if self.case.random_times else np.where(instance.finished, np.nan, instance.due)

    def realised(self, instance: Instance, values: Floats) -> Instance:
        """The plan in which the `means` turn out as `values`."""
        if not self.case.random_times:
            return instance.replace(due=np.where(instance.finished, instance.due, values))
        times = np.where(instance.finished | instance.running, instance.times, values)
        return instance.replace(times=times, remaining=np.where(instance.running, values, np.nan))

    def typical_value(self, instance: Instance) -> float:
        """The median of the values that are random, or 1 if there are none."""
        means = self.means(instance)
        return float(np.median(means[means > 0])) if (means > 0).any() else 1.0

    @property
    def key(self) -> tuple:
        """What scenarios and probabilities depend on."""
        return self.kind, self.spread


def paper_lambda(instance: Instance) -> float:
    """The paper's rule λ = max(2 / smallest due date, 1), over the due dates still ahead."""
    return max(2 / float(np.min(instance.due[instance.due > 0], initial=math.inf)), 1.0)

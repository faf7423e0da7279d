"""What is uncertain, and how: the paper's four cases, and further kinds for durations."""

import math
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from stwt_core.model.distributions import ClippedNormal, Distribution, Gamma, Normal, WithLateness
from stwt_core.model.errors import InputError
from stwt_core.model.history import History
from stwt_core.model.instance import Floats, Instance


class Case(NamedTuple):
    letter: str  # the paper's, if it has this case
    label: str
    random_times: bool  # else the due dates are random
    erlang: bool  # else normal
    parameter: str  # the field of `Uncertainty` that sets the spread

    @property
    def title(self) -> str:
        return f"{self.label} (case {self.letter})" if self.letter else self.label


CASES = {
    "normal-times": Case("A", "Durations, normal", True, False, "alpha"),
    "normal-due": Case("B", "Due dates, normal", False, False, "c"),
    "erlang-times": Case("C", "Durations, Erlang", True, True, "lam"),
    "erlang-due": Case("D", "Due dates, Erlang", False, True, "lam"),
}
KINDS = CASES | {
    "lognormal-times": Case("", "Durations, lognormal", True, False, "alpha"),
    "three-point": Case("", "Durations, three-point", True, False, "scale"),
    "history": Case("", "Durations, as recorded", True, False, "scale"),
}
USUAL_ALPHA = 0.2


@dataclass(frozen=True)
class Uncertainty:
    """One of the `KINDS` with its spread, and the risk term of the criterion W2.

    Normal durations have the standard deviation `alpha`·p, and normal due dates `c`·d. An Erlang
    value with mean x is gamma with shape x·`lam` and rate `lam`. W2 adds `beta` times each
    operation's standard deviation, or its variance if `w2_variance` is set.

    "three-point" is Beta-PERT, or `triangular`, over the plan's ranges, and normal where it gives none. "history" draws
    from what was learned from records. `scale` multiplies the distance from the plan in both. `correlation` is the
    share of luck that all durations have in common; at 0, "history" uses the one it learned. With `due_dates_too`,
    due dates vary by `c` beside the durations.
    """

    kind: str = "normal-times"
    alpha: float = 0.2
    c: float = 0.1
    lam: float = 1.0
    beta: float = 0.1
    w2_variance: bool = False
    correlation: float = 0.0
    due_dates_too: bool = False
    scale: float = 1.0
    triangular: bool = False
    history: History | None = None

    def __post_init__(self) -> None:
        if self.kind not in KINDS:
            raise InputError(f"The uncertainty '{self.kind}' is unknown; use one of {', '.join(KINDS)}.")
        limits = {
            "alpha": (0, 10),
            "c": (0, 10),
            "lam": (1e-12, 1e12),
            "beta": (0, 10),
            "correlation": (0, 1),
            "scale": (0, 10),
        }
        for field, (low, high) in limits.items():
            value = float(getattr(self, field))
            if not low <= value <= high:
                name = "lambda" if field == "lam" else field
                raise InputError(f"{name} is {value:g}; it must be from {low:g} to {high:g}.")
            object.__setattr__(self, field, value)
        for field in ("w2_variance", "due_dates_too", "triangular"):
            if getattr(self, field) not in (True, False):
                raise InputError(f"{field} is {getattr(self, field)!r}; it must be true or false.")
        if self.kind == "history" and not isinstance(self.history, History):
            raise InputError("The uncertainty 'history' needs a model learned from records.")

    @property
    def case(self) -> Case:
        """What this kind makes random, and how."""
        return KINDS[self.kind]

    @property
    def spread(self) -> float:
        """The one of α, c, λ and the scale that this case uses."""
        return getattr(self, self.case.parameter)

    @property
    def is_certain(self) -> bool:
        """Whether nothing is random, but for a plan's own setbacks."""
        return self.spread == 0 and not self.has_both

    @property
    def has_both(self) -> bool:
        """Whether due dates are random beside the durations."""
        return self.due_dates_too and self.case.random_times and self.c > 0

    @property
    def of_due_dates(self) -> "Uncertainty":
        """How the due dates vary where it `has_both`."""
        return Uncertainty("normal-due", c=self.c)

    @property
    def shared_luck(self) -> float:
        """The correlation in force: the one given, or else the one learned."""
        learned = self.history.correlation if self.history and self.kind == "history" else None
        return self.correlation or learned or 0.0

    def is_certain_for(self, instance: Instance) -> bool:
        """Whether nothing at all is random in this plan."""
        return self.is_certain and not (self.case.random_times and instance.has_setbacks)

    def is_papers_for(self, instance: Instance) -> bool:
        """Whether each value on its own varies as in one of the paper's cases. Otherwise see `durations`."""
        has_own = instance.has_setbacks or instance.has_own_spreads or instance.estimates.lasted.any()
        is_plain = self.kind in CASES and not (self.has_both or has_own)
        return is_plain or not self.case.random_times or self.is_certain_for(instance)

    def with_spread(self, spread: float) -> "Uncertainty":
        """A copy with another α, c, λ or scale, whichever this kind uses."""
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

    def unclipped(self, mean: ArrayLike) -> WithLateness:
        """The distribution as the paper's formulas have it: a normal duration may be negative."""
        means = np.asarray(mean, dtype=np.float64)
        return Gamma(means, self.lam) if self.case.erlang else Normal(means, self.spread * means)

    def means(self, instance: Instance) -> Floats:
        """The times or due dates of `instance`, whichever this case makes random."""
        return instance.time_left if self.case.random_times else np.where(instance.finished, np.nan, instance.due)

    def varies(self, instance: Instance) -> NDArray[np.bool_]:
        """Which of the `means` are random. A due date that has passed is not."""
        is_positive = self.means(instance) > 0
        return is_positive if self.case.random_times else is_positive & ~instance.due_has_passed

    def realised(self, instance: Instance, values: Floats) -> Instance:
        """The plan in which the `means` turn out as `values`."""
        if not self.case.random_times:
            return instance.replace(due=np.where(instance.finished, instance.due, values))
        times = np.where(instance.finished | instance.running, instance.times, values)
        left = np.where(instance.running, values, np.nan)
        machines = np.where(instance.running & (instance.routes is not None), instance.machine_of, instance.assigned)
        return instance.replace(
            times=times, optimistic=None, pessimistic=None, remaining=left, remaining_as_of=None, assigned=machines
        )

    def typical_value(self, instance: Instance) -> float:
        """The median of the values that are random, or 1 if there are none."""
        means = self.means(instance)[self.varies(instance)]
        return float(np.median(means)) if means.size else 1.0

    @property
    def key(self) -> tuple:
        """The kind and its spread."""
        return self.kind, self.spread

    def key_for(self, instance: Instance) -> tuple:
        """What scenarios and probabilities depend on, beside the plan's numbers."""
        own = {"three-point": (self.alpha, self.triangular), "history": (self.history, instance.machines)}.get(
            self.kind
        )
        return *self.key, self.shared_luck, self.has_both and self.c, own


def spreads_in_use(uncertainty: Uncertainty) -> list[str]:
    """The fields that set a spread under these switches, the kind's own first."""
    fields = [uncertainty.case.parameter]
    if uncertainty.kind == "three-point":  # for operations without a range
        fields.append("alpha")
    if uncertainty.due_dates_too and uncertainty.case.random_times:
        fields.append("c")
    return fields


def paper_lambda(instance: Instance) -> float:
    """The paper's rule λ = max(2 / smallest due date, 1), over the due dates still ahead."""
    return max(2 / float(np.min(instance.due[instance.due > (instance.as_of or 0)], initial=math.inf)), 1.0)

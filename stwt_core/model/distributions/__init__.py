"""Random values, a family a file. Parameters are arrays, so one object serves all of a plan's operations."""

from stwt_core.model.distributions.base import Distribution, WithLateness
from stwt_core.model.distributions.empirical import Empirical
from stwt_core.model.distributions.gamma import Gamma
from stwt_core.model.distributions.lognormal import Lognormal
from stwt_core.model.distributions.normal import ClippedNormal, Normal
from stwt_core.model.distributions.pert import Pert
from stwt_core.model.distributions.triangular import Triangular

__all__ = [
    "ClippedNormal",
    "Distribution",
    "Empirical",
    "Gamma",
    "Lognormal",
    "Normal",
    "Pert",
    "Triangular",
    "WithLateness",
]

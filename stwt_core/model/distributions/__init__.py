"""Random values, a family a file. Parameters are arrays, so one object serves all of a plan's operations."""

from stwt_core.model.distributions.base import Distribution
from stwt_core.model.distributions.gamma import Gamma
from stwt_core.model.distributions.lognormal import Lognormal
from stwt_core.model.distributions.normal import ClippedNormal, Normal

__all__ = ["ClippedNormal", "Distribution", "Gamma", "Lognormal", "Normal"]

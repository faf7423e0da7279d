"""A planner's changes to priorities and due dates, kept apart from the data so that they can be undone."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field

import numpy as np

from stwt_core.errors import InputError
from stwt_core.instance import Instance


@dataclass(frozen=True)
class Adjustments:
    """Multipliers of the penalties, by machine name and by job name, and of all due dates still ahead."""

    machine_weights: Mapping[str, float] = field(default_factory=dict)
    job_priorities: Mapping[str, float] = field(default_factory=dict)
    due_factor: float = 1.0

    def __post_init__(self) -> None:
        for name, factor in (*self.machine_weights.items(), *self.job_priorities.items()):
            if not 0 <= factor < math.inf:
                raise InputError(f"The multiplier of '{name}' is {factor:g}; it must be 0 or more.")
        if not 0 < self.due_factor < math.inf:
            raise InputError(f"The due date factor is {self.due_factor:g}; it must be above 0.")

    def apply(self, instance: Instance) -> Instance:
        by_machine = _factors(self.machine_weights, instance.machines, "machine")
        by_job = _factors(self.job_priorities, instance.jobs, "job")
        return instance.replace(
            weights=instance.weights * np.outer(by_job, by_machine),
            due=np.where(instance.due > 0, instance.due * self.due_factor, instance.due),
        )


def _factors(given: Mapping[str, float], names: tuple[str, ...], what: str) -> list[float]:
    if unknown := sorted(set(given) - set(names)):
        raise InputError(f"There is a multiplier for the {what} '{unknown[0]}', which the plan lacks.")
    return [given.get(name, 1.0) for name in names]

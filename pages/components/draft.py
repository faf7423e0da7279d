"""A plan as one user has it: the data as opened, and all changes made to it."""

import uuid
from dataclasses import dataclass, field

from stwt_core.adjustments import Adjustments
from stwt_core.instance import Instance
from stwt_core.io.project import Project
from stwt_core.search.options import SearchOptions


def _new_id() -> str:
    return uuid.uuid4().hex[:8]


@dataclass
class Draft:
    """`order` is the user's own order, by names. Widgets that show the draft have `id` in their key."""

    opened: Project
    instance: Instance = field(init=False)
    machine_weights: dict[str, float] = field(init=False)
    job_priorities: dict[str, float] = field(init=False)
    due_factor: float = field(init=False)
    order: tuple[str, ...] | None = field(init=False)
    id: str = field(init=False)

    def __post_init__(self) -> None:
        self.reset()

    def reset(self) -> None:
        adjustments = self.opened.adjustments
        self.instance, self.order = self.opened.instance, self.opened.order
        self.machine_weights = dict(adjustments.machine_weights)
        self.job_priorities = dict(adjustments.job_priorities)
        self.due_factor = adjustments.due_factor
        self.id = _new_id()

    def clear_multipliers(self) -> None:
        self.machine_weights, self.job_priorities, self.due_factor, self.id = {}, {}, 1.0, _new_id()

    @property
    def adjustments(self) -> Adjustments:
        return Adjustments(dict(self.machine_weights), dict(self.job_priorities), self.due_factor)

    @property
    def saved_options(self) -> SearchOptions:
        return self.opened.options

    @property
    def is_changed(self) -> bool:
        opened = self.opened
        return self.instance is not opened.instance or (self.adjustments, self.order) != (
            opened.adjustments,
            opened.order,
        )

    def edit(self, instance: Instance, *, redraw: bool = True) -> None:
        """Take new data. The own order keeps the jobs that remain, and new ones join its end."""
        self.instance = instance
        self.job_priorities = {job: x for job, x in self.job_priorities.items() if job in instance.jobs}
        if self.order is not None:
            kept = [job for job in self.order if job in instance.jobs]
            self.order = tuple(dict.fromkeys([*instance.names(instance.frozen), *kept, *instance.jobs]))
        if redraw:
            self.id = _new_id()

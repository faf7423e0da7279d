"""A plan as one user has it: the data as opened, and all changes made to it."""

import uuid
from collections.abc import Sequence
from dataclasses import dataclass, field, replace

from stwt_core.analysis.replanning import Published
from stwt_core.model.adjustments import Adjustments
from stwt_core.model.history import History
from stwt_core.model.instance import Instance
from stwt_core.projects.project import Project
from stwt_core.search.options import SearchOptions


def _new_id() -> str:
    return uuid.uuid4().hex[:8]


@dataclass
class SavedAs:
    """Where a draft stands in the database, and the `project` as it was last saved."""

    key: str
    version: int
    project: Project | None = None


@dataclass
class Draft:
    """`order` is the user's own order, by names. Widgets that show the draft have `id` in their key.

    `search` holds the options that a project file set and the sidebar has no control for.
    """

    opened: Project
    instance: Instance = field(init=False)
    machine_weights: dict[str, float] = field(init=False)
    job_priorities: dict[str, float] = field(init=False)
    due_factor: float = field(init=False)
    order: tuple[str, ...] | None = field(init=False)
    search: SearchOptions = field(init=False)
    published: Published | None = field(init=False)
    pinned: tuple[str, ...] = field(init=False)
    threshold: float = field(init=False)
    history: History | None = field(init=False)
    id: str = field(init=False)
    saved_as: SavedAs | None = None

    def __post_init__(self) -> None:
        self.reset()

    def reset(self) -> None:
        adjustments = self.opened.adjustments
        self.instance, self.order = self.opened.instance, self.opened.order
        self.machine_weights = dict(adjustments.machine_weights)
        self.job_priorities = dict(adjustments.job_priorities)
        self.due_factor = adjustments.due_factor
        self.published, self.pinned, self.threshold = self.opened.published, self.opened.pinned, self.opened.threshold
        saved, self.history = self.opened.options, self.opened.uncertainty.history
        start = None if saved.start is None else self.instance.order(saved.start)
        self.search = replace(saved, start=start)
        self.id = _new_id()

    def clear_multipliers(self) -> None:
        self.machine_weights, self.job_priorities, self.due_factor, self.id = {}, {}, 1.0, _new_id()

    @property
    def adjustments(self) -> Adjustments:
        return Adjustments(dict(self.machine_weights), dict(self.job_priorities), self.due_factor)

    @property
    def is_changed(self) -> bool:
        opened = self.opened
        return self.instance is not opened.instance or (self.adjustments, self.order) != (
            opened.adjustments,
            opened.order,
        )

    @property
    def has_own_data(self) -> bool:
        """Whether it holds work that a link's settings cannot carry."""
        return self.instance is not self.opened.instance or any(
            (self.order, self.job_priorities, self.published, self.pinned, self.threshold, self.history)
        )

    def publish(self, published: Published) -> None:
        self.published, self.order = published, None

    def edit(self, instance: Instance, *, priorities: dict[str, float] | None = None, redraw: bool = True) -> None:
        """Take new data. Multipliers and orders follow their jobs and machines through a rename."""
        earlier, self.instance = self.instance, instance
        carried = self.adjustments.carried_over(earlier, instance)
        self.machine_weights = dict(carried.machine_weights)
        self.job_priorities = dict(carried.job_priorities) if priorities is None else priorities
        now = instance.names_since(earlier)
        self.published = self.published and self.published.renamed(now)
        self.pinned = tuple(now[job] for job in self.pinned if job in now)
        if self.order is not None:
            self.order = _carried_over(self.order, earlier, instance)
        if self.search.start is not None:
            start = _carried_over(earlier.names(earlier.order(self.search.start)), earlier, instance)
            self.search = replace(self.search, start=instance.order(start))
        if redraw:
            self.id = _new_id()


def _carried_over(order: Sequence[str], earlier: Instance, later: Instance) -> tuple[str, ...]:
    """The jobs that remain keep their sequence behind the frozen ones, and new ones join the end."""
    now = later.names_since(earlier)
    remaining = [now[job] for job in order if job in now]
    return tuple(dict.fromkeys([*later.names(later.frozen), *remaining, *later.jobs]))

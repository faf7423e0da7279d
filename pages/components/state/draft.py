"""A plan as one user has it: the data as opened, and all changes made to it."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace

from stwt_core.analysis.quotes import Quote
from stwt_core.analysis.remedies.advice import Outcome
from stwt_core.analysis.replanning import Published
from stwt_core.model.adjustments import Adjustments
from stwt_core.model.assignments import assignments_of, with_assignments
from stwt_core.model.history import History
from stwt_core.model.instance import Instance
from stwt_core.model.remedied import with_remedies
from stwt_core.model.remedies import Remedy
from stwt_core.model.uncertainty import Uncertainty
from stwt_core.projects.project import Project
from stwt_core.search.options import SearchOptions


@dataclass
class SavedAs:
    """Where a draft stands in the database, and the `project` as it was last saved."""

    key: str
    version: int
    project: Project
    is_just_opened: bool = False


@dataclass
class Draft:
    """`order` is the user's own order, by names. `search` also holds options that the sidebar has no control for.

    `original` is the data of the file or example, from before any edit in this tab or an earlier one.
    Pages read its fields, and change them only through its methods.
    `serial` tells a tab's drafts apart, and `revision` rises whenever the widgets must be drawn afresh.
    """

    opened: Project
    original: Instance = field(init=False)
    instance: Instance = field(init=False)
    machine_weights: dict[str, float] = field(init=False)
    job_priorities: dict[str, float] = field(init=False)
    due_factor: float = field(init=False)
    order: tuple[str, ...] | None = field(init=False)
    search: SearchOptions = field(init=False)
    published: Published | None = field(init=False)
    pinned: tuple[str, ...] = field(init=False)
    threshold: float = field(init=False)
    remedies: tuple[Remedy, ...] = field(init=False)
    point_value: float | None = field(init=False)
    history: History | None = field(init=False)
    uncertainty: Uncertainty = field(init=False)
    scenarios: int | None = field(init=False)
    saved_as: SavedAs | None = None
    is_unsaved_import: bool = False
    serial: int = 0
    revision: int = 0

    def __post_init__(self) -> None:
        self.original = self.opened.instance
        self.reset()

    def open_other_data(self, instance: Instance) -> None:
        """Take other data for the same jobs and machines as what was opened. The multipliers stay."""
        self.opened = replace(self.opened, instance=instance)
        self.instance = self.original = instance

    def reset(self) -> None:
        """Drop every change since the plan was opened."""
        adjustments = self.opened.adjustments
        self.instance, self.order = self.opened.instance, self.opened.order
        self.machine_weights = dict(adjustments.machine_weights)
        self.job_priorities = dict(adjustments.job_priorities)
        self.due_factor = adjustments.due_factor
        self.published, self.pinned, self.threshold = self.opened.published, self.opened.pinned, self.opened.threshold
        self.remedies, self.point_value = self.opened.remedies, self.opened.point_value
        saved, self.history = self.opened.options, self.opened.uncertainty.history
        start = None if saved.start is None else self.instance.order(saved.start)
        self.search = replace(saved, start=start)
        self.uncertainty, self.scenarios = self.opened.uncertainty, self.opened.scenarios
        self.revision += 1

    def clear_multipliers(self) -> None:
        """Set all weights, priorities and the due dates' factor back to 1."""
        self.machine_weights, self.job_priorities, self.due_factor = {}, {}, 1.0
        self.revision += 1

    def take_settings(self, uncertainty: Uncertainty, options: SearchOptions, scenarios: int | None) -> None:
        """Make the sidebar's settings the draft's own."""
        self.uncertainty, self.history = uncertainty, uncertainty.history
        self.search, self.scenarios = options, scenarios
        saved = self.saved_as
        if saved and saved.is_just_opened:  # the sidebar's rounding of the share of worst outcomes is no change
            saved.project = replace(saved.project, options=replace(saved.project.options, cvar=options.cvar))
            saved.is_just_opened = False

    @property
    def id(self) -> str:
        """For the keys of widgets that show the draft."""
        return f"{self.serial}_{self.revision}"

    @property
    def project(self) -> Project:
        """All that is saved."""
        uncertainty = replace(self.uncertainty, history=self.history)
        week = self.opened.recipe, self.published, self.pinned, self.threshold, self.remedies, self.point_value
        return Project(self.instance, uncertainty, self.search, self.scenarios, self.adjustments, self.order, *week)

    @property
    def is_saved(self) -> bool:
        """Whether the database holds it as it is."""
        return self.saved_as is not None and self.saved_as.project == self.project

    @property
    def adjustments(self) -> Adjustments:
        """A copy of the multipliers."""
        return Adjustments(dict(self.machine_weights), dict(self.job_priorities), self.due_factor)

    @property
    def multipliers(self) -> list[str]:
        """Those that are not 1, such as "Weld × 3"."""
        factors = [*self.machine_weights.items(), *self.job_priorities.items(), ("due dates", self.due_factor)]
        return [f"{name} × {factor:g}" for name, factor in factors if factor != 1]

    @property
    def is_edited(self) -> bool:
        """Whether its data differ from the `original`."""
        now, then = ((plan.digest, plan.jobs, plan.machines) for plan in (self.instance, self.original))
        return now != then

    @property
    def is_changed(self) -> bool:
        """Whether it has edits, multipliers or an own order. A reload does not alter that."""
        return self.is_edited or self.adjustments != Adjustments() or self.order is not None

    @property
    def before_edits(self) -> Project:
        """A new project's first version: an example that was edited begins as the example."""
        if not self.is_edited:
            return self.project
        multipliers = self.adjustments.carried_over(self.instance, self.original)
        search = replace(self.search, start=None)
        return Project(self.original, self.project.uncertainty, search, self.scenarios, multipliers)

    @property
    def is_simple(self) -> bool:
        """Whether it is the paper's problem, with no dates and nothing handed out."""
        return self.instance.is_paper_model and self.instance.calendar is None and self.published is None

    @property
    def has_a_week(self) -> bool:
        """Whether it has dates, and is a shop or under way: its planner comes for the week, not for a sequence."""
        plan = self.instance
        return plan.calendar is not None and (plan.is_shop or plan.as_of is not None or self.published is not None)

    @property
    def has_own_data(self) -> bool:
        """Whether it holds work that a link's settings cannot carry."""
        return self.instance is not self.opened.instance or any(
            (self.order, self.job_priorities, self.published, self.pinned, self.threshold, self.history, self.remedies)
        )

    def publish(self, published: Published) -> None:
        """Make a sequence and its promises the ones that the crews go by, in place of the user's own order."""
        self.published, self.order = published, None

    def take_order(self, names: Sequence[str]) -> None:
        """Make it the user's own order. Raises `InputError` unless it is an order of the plan."""
        self.instance.order(names)
        self.order = with_assignments(names, assignments_of(names))

    def discard_order(self) -> None:
        """Go without an order of the user's own."""
        self.order = None

    def accept_quote(self, quote: Quote, joined: Instance) -> None:
        """Take `joined`, the plan with the quoted jobs, in the quote's order. A published plan gains their promises."""
        if joined is not self.instance:
            self.edit(joined)
        self.order = joined.named(quote.order)
        if self.published:
            self.publish(self.published.with_quote(quote))

    def keep_remedies(self, remedies: Sequence[Remedy]) -> None:
        """Make these the planner's own. Each takes the place of one of its name."""
        self.remedies = tuple({remedy.name: remedy for remedy in (*self.remedies, *remedies)}.values())
        self.revision += 1

    def drop_remedies(self, names: Sequence[str]) -> None:
        """Forget these of the planner's own."""
        self.remedies = tuple(remedy for remedy in self.remedies if remedy.name not in names)
        self.revision += 1

    def value_a_point(self, money: float | None) -> None:
        """Say what a point of penalty is worth beside the remedies' prices."""
        self.point_value = money

    def apply_remedies(self, outcome: Outcome) -> None:
        """Take the remedies into the plan, with their sequence. What was promised and handed out stays."""
        self.edit(with_remedies(self.instance, outcome.remedies))
        self.drop_remedies(outcome.names)
        order = self.instance.named(outcome.evaluation.order)
        if self.published:
            self.publish(replace(self.published, order=order))
        else:
            self.order = order

    def pin(self, jobs: Sequence[str]) -> None:
        """These jobs, and no others, keep their places in a re-plan."""
        self.pinned = tuple(jobs)

    def set_threshold(self, saving: float) -> None:
        """The least saving for which a re-plan changes the order."""
        self.threshold = saving

    def weigh_machine(self, machine: str, factor: float) -> None:
        """Multiply a machine's penalties. A factor of 1 is not kept."""
        weights = self.machine_weights | {machine: factor}
        self.machine_weights = {name: weight for name, weight in weights.items() if weight != 1}

    def scale_due_dates(self, factor: float) -> None:
        """Multiply the working time up to every due date as entered."""
        self.due_factor = factor

    def learn(self, history: History) -> None:
        """Keep what was learned from records."""
        self.history = history

    def drop_budget(self) -> None:
        """Let the effort decide how long a search runs, not a saved number of iterations or time limit."""
        self.search = replace(self.search, iterations=None, time_limit=None)

    def search_as_usual(self) -> None:
        """Drop all search options that were saved with the project."""
        self.search = SearchOptions()

    def edit(self, instance: Instance, *, priorities: dict[str, float] | None = None, redraw: bool = True) -> None:
        """Take new data. Multipliers and orders follow their jobs and machines through a rename."""
        earlier, self.instance = self.instance, instance
        carried = self.adjustments.carried_over(earlier, instance)
        self.machine_weights = dict(carried.machine_weights)
        self.job_priorities = dict(carried.job_priorities) if priorities is None else priorities
        now = instance.names_since(earlier)
        self.published = self.published and self.published.renamed(now, instance.names_since(earlier, "machine"))
        self.history = self.history and self.history.renamed(instance.names_since(earlier, "machine"))
        self.pinned = tuple(now[job] for job in self.pinned if job in now)
        if self.order is not None:
            self.order = _carried_over(self.order, earlier, instance)
        if self.search.start is not None:
            start = _carried_over(earlier.named(earlier.order(self.search.start)), earlier, instance)
            self.search = replace(self.search, start=instance.order(start))
        if redraw:
            self.revision += 1


def _carried_over(order: Sequence[str], earlier: Instance, later: Instance) -> tuple[str, ...]:
    """The jobs that remain keep their sequence behind the frozen ones, and new ones join the end.

    Assignments stay where they still fit.
    """
    now, machines = later.names_since(earlier), later.names_since(earlier, "machine")
    assignments = [
        each._replace(job=now[each.job], machine=machines.get(each.machine))
        for each in assignments_of(order)
        if each.job in now and (each.machine is None or each.machine in machines)
    ]
    remaining = [now[job] for job in order if job in now]
    jobs = dict.fromkeys([*later.names(later.frozen), *remaining, *later.jobs])
    return with_assignments(jobs, (each for each in assignments if later.numbered(each)))

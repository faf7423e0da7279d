"""What records of planned and actual times say about the next ones."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy import special

from stwt_core.model.errors import InputError
from stwt_core.model.instance import Floats, Instance
from stwt_core.model.parts.progress import on_own_clocks
from stwt_core.model.progress_notes import inferred_times
from stwt_core.model.stage_names import loosely

FEWEST_RECORDS = 20
FEWEST_FOR_A_STAGE = 40
FEWEST_PROJECTS = 3
_FEWEST_FOR_A_SIZE = 200
_SIZE_LEVELS = (0.1, 0.3, 0.7)  # small tasks overrun by far greater ratios, so they are told apart most finely
_MOST_RATIOS = 399
_MOST_CORRELATION = 0.95

Ratios = tuple[float, ...]


@dataclass(frozen=True, eq=False)
class Records:
    """Planned and actual times, each with a stage and a project, which may be empty."""

    planned: Floats
    actual: Floats
    stages: NDArray[np.str_]
    projects: NDArray[np.str_]

    @staticmethod
    def of(
        planned: ArrayLike,
        actual: ArrayLike,
        stages: Sequence[str] | None = None,
        projects: Sequence[str] | None = None,
    ) -> "Records":
        """Records from planned and actual times, perhaps with their stages and projects."""
        times = [np.asarray(each, np.float64).ravel() for each in (planned, actual)]
        names = [np.array([""] * len(times[0]) if each is None else each, str) for each in (stages, projects)]
        if len({len(each) for each in (*times, *names)}) > 1:
            raise InputError("The records' columns differ in length.")
        if len(bad := np.flatnonzero(~((times[0] > 0) & (times[1] >= 0) & np.isfinite(times[0] + times[1])))):
            raise InputError(f"Record {bad[0] + 1} needs a planned time above 0, and an actual time of 0 or more.")
        return Records(times[0], times[1], names[0], names[1])

    @staticmethod
    def finished_in(plan: Instance) -> "Records":
        """The plan's own operations whose start and finish were both reported, and differ."""
        start = on_own_clocks(plan, plan.actual_start, plan.facts.starts_at, day_end=False)
        taken = on_own_clocks(plan, plan.actual_finish, plan.facts.ends_at, day_end=True) - start
        known = plan.finished & ~np.logical_or(*inferred_times(plan)) & (plan.times > 0) & (taken > 0)
        stages = [plan.machines[machine] for machine in plan.machine_of[known]]
        return Records.of(plan.times_on(plan.machine_of)[known], taken[known], stages, [plan.name] * len(stages))

    def __len__(self) -> int:
        return len(self.planned)

    def __add__(self, other: "Records") -> "Records":
        return Records(*(np.concatenate(pair) for pair in zip(vars(self).values(), vars(other).values(), strict=True)))

    def taken(self, rows: NDArray) -> "Records":
        """Only the chosen records."""
        return Records(*(column[rows] for column in vars(self).values()))

    @property
    def ratios(self) -> Floats:
        """Actual time over planned time."""
        return np.round(self.actual / self.planned, 9)

    @property
    def sizes(self) -> Floats:
        """Each planned time beside the mean of its project's, which needs no unit."""
        project = np.unique(self.projects, return_inverse=True)[1]
        return self.planned / (np.bincount(project, self.planned) / np.bincount(project))[project]


@dataclass(frozen=True)
class History:
    """Sorted ratios of actual to planned time: for the `stages` that have enough records, and else by size.

    `sizes` has one more entry than `size_limits`. `correlation` is the share of luck that a project's operations
    have in common, or None if there were too few projects to tell.
    """

    sizes: tuple[Ratios, ...]
    size_limits: tuple[float, ...] = ()
    stages: tuple[tuple[str, Ratios], ...] = ()
    correlation: float | None = None
    records: int = 0

    def __post_init__(self) -> None:
        vars(self).update(
            sizes=tuple(tuple(map(float, each)) for each in self.sizes),
            size_limits=tuple(map(float, self.size_limits)),
            stages=tuple((str(name), tuple(map(float, each))) for name, each in self.stages),
        )
        is_sound = all(each and np.isfinite(each).all() and (np.diff([0, *each]) >= 0).all() for each in self.groups)
        if not is_sound or len(self.sizes) != len(self.size_limits) + 1 or not 0 <= (self.correlation or 0) <= 1:
            raise InputError("The learned model is damaged. Learn it again from its records.")

    @property
    def groups(self) -> tuple[Ratios, ...]:
        return (*self.sizes, *(ratios for _, ratios in self.stages))

    def renamed(self, names: Mapping[str, str]) -> "History":
        """With its stages called by their new `names`."""
        now = {loosely(old): new for old, new in names.items() if old != new}
        return replace(self, stages=tuple((now.get(loosely(name), name), ratios) for name, ratios in self.stages))

    def stages_not_in(self, plan: Instance) -> list[str]:
        """Those that were learned on their own, and that this plan cannot use."""
        known = set(map(loosely, plan.machines))
        return [name for name, _ in self.stages if loosely(name) not in known]

    def group_of(self, stages: Sequence[str] | NDArray, sizes: Floats) -> NDArray[np.intp]:
        """Places in `groups`. `stages` broadcasts against `sizes`."""
        known = {loosely(name): len(self.sizes) + place for place, (name, _) in enumerate(self.stages)}
        own = np.array([known.get(loosely(name), -1) for name in stages], np.intp)
        return np.where(own >= 0, own, np.searchsorted(self.size_limits, sizes))


def at_stages(records: Records, matches: Mapping[str, str | None]) -> Records:
    """The records under a plan's names for their stages. Those of no stage in the plan have none."""
    stages = [matches.get(name) or "" for name in records.stages.tolist()]
    return Records(records.planned, records.actual, np.array(stages, str), records.projects)


def learn(records: Records) -> History:
    """The distribution of the ratios in these records."""
    if len(records) < FEWEST_RECORDS:
        raise InputError(f"{len(records)} records are too few to learn from; it takes at least {FEWEST_RECORDS}.")
    ratios, sizes, limits = records.ratios, records.sizes, list[float]()
    for limit in np.quantile(sizes, _SIZE_LEVELS).tolist():
        below = ((sizes <= limit) & (sizes > max(limits, default=0))).sum()
        if min(below, (sizes > limit).sum()) >= _FEWEST_FOR_A_SIZE:
            limits.append(limit)
    by_size, names = np.searchsorted(limits, sizes), np.array(list(map(loosely, records.stages)))
    stages = [
        (str(records.stages[first]), _thinned(ratios[names == name]))
        for name, first, count in zip(*np.unique(names, return_index=True, return_counts=True), strict=True)
        if name and count >= FEWEST_FOR_A_STAGE
    ]
    pooled = tuple(_thinned(ratios[by_size == size]) for size in range(len(limits) + 1))
    groups = History(pooled, tuple(limits), tuple(stages)).group_of(records.stages, sizes)
    return History(pooled, tuple(limits), tuple(stages), _shared_luck(ratios, groups, records.projects), len(records))


def _thinned(ratios: Floats) -> Ratios:
    count = min(len(ratios), _MOST_RATIOS)
    return tuple(np.round(np.quantile(ratios, np.arange(1, count + 1) / (count + 1), method="weibull"), 6).tolist())


def _shared_luck(ratios: Floats, groups: NDArray[np.intp], projects: NDArray[np.str_]) -> float | None:
    """The correlation of a one-factor Gaussian copula, from the covariance of normal scores within projects.

    Tied records get the mean score of their stretch. That shrinks a covariance by the square of the scores' variance.
    """
    scores = np.zeros(len(ratios))
    for group in np.unique(groups):
        _, places, counts = np.unique(ratios[groups == group], return_inverse=True, return_counts=True)
        edges = special.ndtri(np.append(0, counts.cumsum()) / counts.sum())
        scores[groups == group] = (-np.diff(np.exp(-(edges**2) / 2)) / np.sqrt(2 * np.pi) * counts.sum() / counts)[
            places
        ]
    names, project, counts = np.unique(projects, return_inverse=True, return_counts=True)
    usable = (counts > 1) & (names != "")
    if usable.sum() < FEWEST_PROJECTS or not scores.any():
        return None
    pairs = (np.bincount(project, scores) ** 2 - np.bincount(project, scores**2))[usable] / (counts * (counts - 1))[
        usable
    ]
    # A large project shows its luck more surely, but it is still one project.
    covariance = np.average(pairs, weights=(counts / (counts + 10))[usable] ** 2)
    return round(float(np.clip(covariance / scores.var() ** 2, 0, _MOST_CORRELATION)), 3)

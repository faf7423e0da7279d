"""A project at a glance, in a planner's words: its promises, what changed since publishing, and what to do next."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from stwt_core.analysis.replanning import Published
from stwt_core.analysis.risk import ScheduleRisk
from stwt_core.model.instance import Instance
from stwt_core.reporting.gaps import is_negligible
from stwt_core.reporting.lateness import job_slips
from stwt_core.reporting.verdicts.jobs import jobs_at_risk
from stwt_core.reporting.verdicts.phrases import job_text, listing, sentences, stopped_mark, time_text
from stwt_core.reporting.wording import counted, moments_text, money, number

_MOST_NAMED = 3


class Changes(NamedTuple):
    """Since publishing. `later` and `earlier` hold the working time by job, the largest first."""

    later: dict[int, float]
    earlier: dict[int, float]
    added: list[int]
    removed: list[str]
    is_comparable: bool  # not if a calendar came or went

    @property
    def total(self) -> int:
        """How many jobs changed."""
        return len(self.later) + len(self.earlier) + len(self.added) + len(self.removed)


class Step(NamedTuple):
    """What to do next, why, and the page for it."""

    action: str
    reason: str
    page: str


@dataclass(frozen=True)
class Overview:
    """`promised` are the unfinished jobs with a due date. `changes` is None until the plan is published."""

    risk: ScheduleRisk
    promised: list[int]
    at_risk: list[int]  # dearest first
    changes: Changes | None

    @property
    def safe(self) -> int:
        """How many promises are not at risk."""
        return len(self.promised) - len(self.at_risk)

    def cost_of(self, jobs: list[int]) -> float:
        """The penalties to expect for these jobs' unfinished work."""
        return float((self.risk.expected_penalty * ~self.risk.instance.finished)[jobs].sum())


def overview_of(risk: ScheduleRisk, published: Published | None) -> Overview:
    """`risk` is that of the sequence that the crews follow."""
    plan = risk.instance
    promised = np.flatnonzero(plan.is_promised).tolist()
    return Overview(risk, promised, jobs_at_risk(risk), _changes(risk, published) if published else None)


def _changes(risk: ScheduleRisk, published: Published) -> Changes:
    plan, known = risk.instance, set(published.order)
    added = [job for job, name in enumerate(plan.jobs) if name not in known]
    removed = sorted(known - set(plan.jobs))
    if published.dated != bool(plan.calendar):
        return Changes({}, {}, added, removed, is_comparable=False)
    given = np.array([published.promises.get(job, np.nan) for job in plan.jobs])
    old = (plan.calendar.times_of(given), given) if plan.calendar else (given, given * np.nan)
    new = risk.finish(published.confidence), risk.finish_stamps(published.confidence)
    is_over = plan.finished[range(plan.n_jobs), plan.last_step]
    slips = np.where(is_over, 0.0, np.nan_to_num(job_slips(plan, new, old)))
    largest = np.argsort(-np.abs(slips), kind="stable").tolist()
    later = {job: float(slips[job]) for job in largest if slips[job] > 0}
    earlier = {job: float(-slips[job]) for job in largest if slips[job] < 0}
    return Changes(later, earlier, added, removed, is_comparable=True)


def rough_money(amount: float, plan: Instance) -> str:
    """To two digits, since a forecast is no more exact than that."""
    rounded = 0.0 if is_negligible(amount, plan) else float(f"{amount:.2g}")
    return money(rounded, plan)


def planned_end(risk: ScheduleRisk) -> str:
    """When all work ends if it goes to plan: a date, or else a length of time."""
    plan, evaluation = risk.instance, risk.evaluation
    [end] = moments_text(plan, [evaluation.makespan], [np.fmax.reduce(evaluation.schedule.ends_at, axis=None)])
    return time_text(evaluation.makespan, plan) if end == number(evaluation.makespan) else end


def overview_verdict(found: Overview) -> str:
    """How many promises are safe, which are not, and what those may cost."""
    plan, total = found.risk.instance, len(found.promised)
    if not plan.has_due_dates:
        text = "This plan has no due dates, so no promise is at risk."
    elif not total:
        text = "All work with a due date is finished."
    elif not found.at_risk:
        text = "The one promise is safe." if total == 1 else f"All {total:,} promises are safe."
    else:
        names = listing([job_text(plan, job) for job in found.at_risk], _MOST_NAMED)
        cost = found.cost_of(found.at_risk)
        price = f", which is likely to cost about {rough_money(cost, plan)}" if cost else ""
        safe = f"{found.safe:,} of {counted(total, 'promise')} {'is' if found.safe == 1 else 'are'} safe"
        text = f"{safe}. At risk: {names}{price}."
    return sentences(stopped_mark(found.risk.stopped), text)


def aim_note(plan: Instance) -> str:
    """What a plan without penalties is sequenced for. Empty for any other."""
    if plan.has_costs:
        return ""
    if plan.has_due_dates:
        return "This plan has no penalties, so its aim is the least lateness in all, and then the earliest end."
    return "This plan has no due dates or penalties, so its aim is to end all work as early as possible."


def change_sentences(found: Overview) -> list[str]:
    """What differs from the plan that was published."""
    plan, changes = found.risk.instance, found.changes
    if changes is None:
        return ["This plan is not published yet, so its sequence may change with every edit."]
    parts = [] if changes.is_comparable else ["The calendar has changed, so the promises cannot be compared."]
    for word, slips in (("later", changes.later), ("earlier", changes.earlier)):
        if slips:
            named = [f"{job_text(plan, job)} by {time_text(slip, plan)}" for job, slip in slips.items()]
            count = counted(len(slips), "promise is", "promises are")
            parts.append(f"{count} now {word}: {listing(named, _MOST_NAMED)}.")
    if changes.added:
        parts.append(f"Added: {listing([job_text(plan, job) for job in changes.added])}.")
    if changes.removed:
        parts.append(f"No longer in the plan: {listing(changes.removed)}.")
    return parts or ["Nothing has changed: every promise stands as published."]


def next_step(found: Overview) -> Step:
    """The most pressing thing to do."""
    plan, changes = found.risk.instance, found.changes
    if plan.finished[range(plan.n_jobs), plan.last_step].all():
        return Step("Add the next jobs", "All work in this plan is finished.", "data")
    if changes is None:
        return Step("Check the dates and publish the plan", "The crews have no fixed lists until then.", "schedule")
    if not changes.is_comparable:
        return Step("Re-plan and publish again", "The published promises go by another calendar.", "progress")
    if set(changes.later) & set(found.at_risk):
        return Step("See whether a re-plan helps", "A promise at risk has slipped since publishing.", "progress")
    if changes.added:
        return Step("Re-plan and publish again", "The new jobs have no published promise.", "progress")
    return Step("Hand out this week's lists", "Enter progress when the week is over.", "week")

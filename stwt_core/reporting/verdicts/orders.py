"""Verdicts on orders: which to run, what it saves, and how another stands beside it."""

import numpy as np

from stwt_core.analysis.comparison import Comparison
from stwt_core.model.instance import Instance
from stwt_core.reporting.gaps import is_measurable, is_negligible
from stwt_core.reporting.verdicts.jobs import given_up_sentence, sunk_sentence
from stwt_core.reporting.verdicts.phrases import (
    aim_text,
    cost_text,
    job_text,
    labels,
    only_as_sampled,
    order_text,
    sentences,
    stopped_mark,
    time_text,
)
from stwt_core.reporting.wording import money, number, percent
from stwt_core.search.algorithms import BY_DUE_DATE, LISTED, OWN, label_of
from stwt_core.simulation.estimates import Estimate
from stwt_core.simulation.evaluation import Evaluation

_SAME = "The same sequence comes from"
_NOISE = "Within noise of it"
_EQUAL = "Equal in cost"
_DWARFS = 100  # times all other penalties together
_TIE_BREAKERS = ("total lateness", "makespan")  # as in `Schedule.tie_breakers`


def nothing_at_stake(plan: Instance) -> str | None:
    """Why no order can cost anything, if that is so."""
    if plan.has_costs:
        return None
    if not plan.has_due_dates:
        return "This plan has no due dates, so nothing can be late and every sequence costs nothing."
    return "All penalties are 0, so every sequence costs nothing."


def comparison_verdict(comparison: Comparison) -> str:
    """Which order to run, what it saves, and which jobs it gives up."""
    return sentences(comparison_headline(comparison), comparison_caveats(comparison))


def comparison_caveats(comparison: Comparison) -> str:
    """What is lost even in the recommended order."""
    plan = comparison.instance
    return sentences(sunk_sentence(plan), given_up_sentence(plan, comparison.evaluations[comparison.recommended]))


def comparison_headline(comparison: Comparison) -> str:
    """Which order to run, and what it saves."""
    plan = comparison.instance
    if reason := nothing_at_stake(plan):
        advice = [reason, _advice_without_costs(comparison)]
    else:
        standings = _standings(comparison)
        tied = [name for name, standing in standings.items() if standing != _SAME and name != LISTED]
        advice = [_advice(comparison), _lead_over_due_dates(comparison)]
        if tied:
            advice.append(f"In cost it is tied with {labels(tied)}.")
        if _NOISE in standings.values():
            advice.append(_dwarfing_penalty(plan))
    return sentences(stopped_mark(comparison.stopped), *advice)


def _dwarfing_penalty(plan: Instance) -> str:
    """Why nothing is measurable, where one job's penalty is the cause."""
    if plan.overhead:
        return ""
    by_job = plan.penalty_ceilings.sum(axis=1)
    if np.isinf(by_job).any():
        return ""
    job = int(by_job.argmax())
    if not 0 < _DWARFS * (by_job.sum() - by_job[job]) < by_job[job]:
        return ""
    return (
        f"The penalty of {job_text(plan, job)} is so large that a risk too rare to be simulated could outweigh "
        "these differences; ten times all others together protects it too, and gives a clearer answer."
    )


def _advice(comparison: Comparison) -> str:
    plan, cvar, best = comparison.instance, comparison.options.cvar, comparison.recommended
    ours, listed = (comparison.evaluations[name].objective(cvar) for name in (best, LISTED))
    cost = f"its {aim_text(cvar, plan)} is {cost_text(ours, plan)}"
    if best == LISTED:
        return f"Keep the sequence as listed: {cost}, and no search found less."
    saving = comparison.difference(LISTED, best)
    if is_negligible(saving.value, plan, listed.value):
        if lead := _lead_over_listed(comparison):
            same = f"the same as for the sequence as listed{only_as_sampled(saving, plan, listed.value)}"
            return f"Run {order_text(best)}: {cost}, {same}, but {lead}."
        return f"{order_text(best)} is tied with the sequence as listed: {cost}."
    if not saving.differs_from_zero:
        return (
            f"{order_text(best)} is tied with the sequence as listed: {cost}, and its lead, {money(saving, plan)}, "
            "is within noise."
        )
    return (
        f"Run {order_text(best)}: {cost}, which saves "
        f"{money(saving.value, plan)} ({percent(saving.value / listed.value)}) on the sequence as listed."
    )


def _lead_over_due_dates(comparison: Comparison) -> str:
    """What is saved on the order that planners make by hand. A tie with it is named among the other ties."""
    plan, by_due_date = comparison.instance, comparison.evaluations.get(BY_DUE_DATE)
    if by_due_date is None or not plan.has_due_dates:
        return ""
    cost = by_due_date.objective(comparison.options.cvar).value
    saving = comparison.difference(BY_DUE_DATE, comparison.recommended)
    if not is_measurable(saving, plan, cost):
        return ""
    return f"It saves {money(saving.value, plan)} ({percent(saving.value / cost)}) on earliest due date first."


def _advice_without_costs(comparison: Comparison) -> str:
    plan, best = comparison.instance, comparison.recommended
    advice = "Keep the sequence as listed" if best == LISTED else f"Run {order_text(best)}"
    schedule = comparison.evaluations[best].schedule
    lateness, makespan = (time_text(figure, plan) for figure in schedule.tie_breakers)
    if not plan.has_due_dates:
        return f"{advice}: none found is shorter, and {_lead_over_listed(comparison) or f'its makespan is {makespan}'}."
    lead = _lead_over_listed(comparison) or f"its total lateness is {lateness}"
    return f"{advice}: none found is less late, and {lead}."


def _tie_breaker(comparison: Comparison, other: str) -> tuple[str, float, float] | None:
    """What puts the recommended order before `other` at equal cost, with the figures of both."""
    ours, theirs = (comparison.evaluations[name].schedule.tie_breakers for name in (comparison.recommended, other))
    if ours >= theirs:
        return None
    return next(each for each in zip(_TIE_BREAKERS, ours, theirs, strict=True) if each[1] < each[2])


def _lead_over_listed(comparison: Comparison) -> str:
    if (found := _tie_breaker(comparison, LISTED)) is None:
        return ""
    what, ours, listed = found
    return f"its {what} is {time_text(ours, comparison.instance)}, against {number(listed)} as listed"


def _standings(comparison: Comparison) -> dict[str, str]:
    """The orders that cost no measurable amount more than the recommended one, and how each stands to it."""
    plan, orders, (best, *others) = comparison.instance, comparison.orders, comparison.ranking
    cost, standings = comparison.evaluations[best].objective(comparison.options.cvar).value, {}
    for name in others:
        gap = comparison.difference(name, best)
        if orders[name] == orders[best]:
            standings[name] = _SAME
        elif is_negligible(gap.value, plan, cost):
            equal, found = _EQUAL + only_as_sampled(gap, plan, cost), _tie_breaker(comparison, name)
            standings[name] = f"{equal}, but with a greater {found[0]}" if found else equal
        elif not gap.differs_from_zero:
            standings[name] = _NOISE
    return standings


def rivals_note(comparison: Comparison) -> str:
    """Which other orders do as well as the recommended one, or else by how much it leads."""
    standings, (best, *others) = _standings(comparison), comparison.ranking
    notes = [
        f"{kind}: {labels(name for name in standings if standings[name] == kind)}."
        for kind in dict.fromkeys(standings.values())
    ]
    worse = [name for name in others if name not in standings]
    if worse and set(standings.values()) <= {_SAME}:
        gap = money(comparison.difference(worse[0], best), comparison.instance)
        notes.append(f"The next best, {label_of(worse[0])}, costs {gap} more.")
    return " ".join(notes)


def name_of(comparison: Comparison, evaluation: Evaluation) -> str:
    """What the comparison calls this order; one that it does not hold is the planner's own."""
    orders = comparison.orders
    return next((name for name in comparison.ranking if orders[name] == evaluation.order), OWN)


def shown_verdict(comparison: Comparison, evaluation: Evaluation, name: str | None = None) -> str:
    """The headline above the figures of any one order, which need not be the recommended one."""
    plan, cvar, best = comparison.instance, comparison.options.cvar, comparison.recommended
    name, recommended = name or name_of(comparison, evaluation), comparison.evaluations[best]
    if evaluation.order == recommended.order:
        same = f"{order_text(name)} is the same as the recommended one." if name != best else ""
        return sentences(
            stopped_mark(evaluation.stopped and not comparison.stopped), same, comparison_verdict(comparison)
        )
    cost, change = evaluation.objective(cvar), evaluation.minus(recommended, cvar)
    shown = f"Shown here is {order_text(name)}, not the recommended one ({label_of(best)})"
    if nothing_at_stake(plan):
        makespan = time_text(evaluation.makespan, plan)
        figure = f"no sequence costs anything, and its makespan is {makespan}, against {number(recommended.makespan)}"
    else:
        figure = (
            f"its {aim_text(cvar, plan)} is {cost_text(cost, plan)}, {_beside_recommended(change, plan, cost.value)}"
        )
    stopped = stopped_mark(comparison.stopped or evaluation.stopped)
    return sentences(stopped, f"{shown}: {figure}.", given_up_sentence(plan, evaluation))


def change_verdict(change: Estimate, plan: Instance, cvar: float | None) -> str:
    """An order of the planner's own beside the recommended one."""
    return f"Your sequence's {aim_text(cvar, plan)} is {_beside_recommended(change, plan)}."


def _beside_recommended(change: Estimate, plan: Instance, cost: float = 0.0) -> str:
    if is_negligible(change.value, plan, cost):
        return f"the same as the recommended one's{only_as_sampled(change, plan, cost)}"
    size, side = (change, "above") if change.value > 0 else (change.times(-1), "below")
    noise = "" if is_measurable(change, plan, cost) else ", which is within noise"
    return f"{money(size, plan)} {side} the recommended one's{noise}"

"""Verdicts on jobs and machines: what is late, what is at risk, and what would help."""

import numpy as np

from stwt_core.analysis.crews import CrewSavings
from stwt_core.analysis.risk import AT_RISK, ScheduleRisk
from stwt_core.model.instance import Instance
from stwt_core.model.plan_arguments import last_filled
from stwt_core.reporting.gaps import is_clearly_above, is_measurable, is_negligible
from stwt_core.reporting.loads import unit_work
from stwt_core.reporting.operations import visit_of, where_text
from stwt_core.reporting.verdicts.phrases import (
    cost_text,
    job_text,
    listing,
    order_text,
    sentences,
    stopped_mark,
    time_text,
)
from stwt_core.reporting.wording import cost_word, counted, moments_text, money, number, percent
from stwt_core.simulation.checks import late_in_every_order
from stwt_core.simulation.evaluation import Evaluation
from stwt_core.simulation.schedule import Schedule, significant

_HOPELESS = (
    0.99  # a job is called given up from this chance of missing a due date, if it also misses that date as planned
)


def data_verdict(plan: Instance) -> str:
    """What the plan holds, and what is known before any search."""
    loads = [significant(load) for load in np.nan_to_num(unit_work(plan), nan=-1)]
    busiest = [name for name, load in zip(plan.machines, loads, strict=True) if load == max(*loads, 0)]
    size = f"{counted(plan.n_jobs, 'job')} and {counted(plan.n_machines, 'machine')}"
    if plan.n_machines > 1 and busiest:
        size += f", of which {listing(busiest)} {'is the busiest' if len(busiest) == 1 else 'are equally the busiest'}"
    if not plan.has_due_dates:
        return f"The plan has {size}. It has no due dates, so nothing can be late."
    late = int(late_in_every_order(plan).sum())
    if not late:
        return f"The plan has {size}. Each due date could be met if its job went first."
    return f"The plan has {size}. {counted(late, 'operation is', 'operations are')} late in every sequence."


def jobs_at_risk(risk: ScheduleRisk) -> list[int]:
    """Dearest first."""
    jobs = np.flatnonzero(
        ((risk.evaluation.late_probability >= AT_RISK) & ~risk.instance.finished).any(axis=1)
    ).tolist()
    return sorted(jobs, key=(-risk.expected_penalty.sum(axis=1)).__getitem__)


def riskiest_date(risk: ScheduleRisk, job: int, *, whole: bool = False) -> str:
    """The chance of the due date that a job at risk is likeliest to miss; of equals, the last. `whole` rounds it."""
    chances = np.nan_to_num(risk.evaluation.late_probability[job]) * ~risk.instance.finished[job]
    step = int(np.flatnonzero(chances == chances.max())[-1])
    share = round(1 - chances[step], 2) if whole else 1 - chances[step]
    chance = "next to no" if chances[step] >= _HOPELESS else percent(share)
    return f"{chance} chance of being on time{_where(risk.instance, risk.evaluation.schedule, job, step)}"


def _where(plan: Instance, schedule: Schedule, job: int, step: int) -> str:
    if step == plan.last_step[job]:
        return ""
    return f" at {where_text(plan.machines[schedule.machine[job, step]], visit_of(plan, schedule, job, step))}"


def _given_up(plan: Instance, evaluation: Evaluation) -> list[tuple[int, int]]:
    """Each such job with the last step at which it is all but sure to be late. The latest job comes first.

    A job is not given up while a further delay would still cost more, there or at a later step, or while
    another job waits for it.
    """
    accrues = (plan.penalty_rates > 0) & (evaluation.schedule.paid < plan.penalty_ceilings)
    pressed = np.logical_or.accumulate(accrues[:, ::-1], axis=1)[:, ::-1]
    pressed[[earlier for _, _, earlier in plan.after]] = True
    jobs, steps = np.nonzero(
        (evaluation.late_probability >= _HOPELESS) & evaluation.schedule.late & ~pressed & ~plan.finished
    )
    last = dict(zip(jobs.tolist(), steps.tolist(), strict=True))
    return sorted(last.items(), key=lambda place: -evaluation.schedule.lateness[place])


def could_charge_by_the_day(plan: Instance, evaluation: Evaluation) -> bool:
    """Whether a job is given up, and all penalties are flat."""
    return not plan.penalty_rates.any() and bool(_given_up(plan, evaluation))


def given_up_sentence(plan: Instance, evaluation: Evaluation) -> str:
    """The due dates that an order gives up, with how late each is missed as planned. Empty if there are none."""
    schedule, last_due = evaluation.schedule, last_filled(plan.due)
    at_the_end: list[str] = []
    on_the_way: list[str] = []
    for job, step in _given_up(plan, evaluation):
        late = f"{time_text(schedule.lateness[job, step], plan)} late{_where(plan, schedule, job, step)}"
        named = f"{job_text(plan, job)} ({late})"
        if step == last_due[job]:
            at_the_end.append(named)
        else:
            on_the_way.append(named)
    parts = []
    if at_the_end:
        whose = counted(len(at_the_end), "job")
        dates = "date" if len(at_the_end) == 1 else "dates"
        parts.append(f"This sequence gives up the due {dates} of {whose}: {listing(at_the_end)}.")
    if on_the_way and at_the_end:
        others = counted(len(on_the_way), "other job")
        parts.append(f"For {others} it gives up an earlier step's date: {listing(on_the_way, 1)}.")
    elif on_the_way:
        whose = counted(len(on_the_way), "job")
        parts.append(f"For {whose} this sequence gives up an earlier step's date: {listing(on_the_way)}.")
    return sentences(*parts)


def given_up_note(risk: ScheduleRisk) -> str:
    """Why an order may leave some jobs far behind their dates, if it does."""
    count = len(_given_up(risk.instance, risk.evaluation))
    if not count:
        return ""
    if risk.instance.penalty_rates.any():
        return (
            f"{counted(count, 'job is', 'jobs are')} all but sure to be late with a penalty that is flat or has "
            "reached its cap, so a good sequence may put such jobs last. To protect one, raise its penalty or its cap."
        )
    return (
        f"{counted(count, 'job is', 'jobs are')} all but sure to be late. A penalty is the same however late a job is, "
        "so a good sequence may put such jobs last. To protect one, raise its priority on the Data page."
    )


def schedule_verdict(risk: ScheduleRisk, name: str | None = None) -> str:
    """When the work ends in the order `name`, which promises are at risk, and which are given up."""
    evaluation = risk.evaluation
    return sentences(
        stopped_mark(evaluation.stopped),
        risk_sentence(risk, name),
        cost_parts(risk),
        sunk_sentence(risk.instance),
        given_up_sentence(risk.instance, evaluation),
    )


def sunk_sentence(plan: Instance) -> str:
    """What finished work has cost already. Empty if nothing."""
    if plan.sunk_cost <= 0:
        return ""
    share = f"Of the {cost_word(plan)}, {money(plan.sunk_cost, plan)} is for finished work"
    if (plan.facts.paid[plan.inferred_finish > 0] > 0).any():
        return f"{share}. Finishes that were not reported count as late as possible, so it may be less."
    return f"{share}, and cannot change."


def cost_parts(risk: ScheduleRisk) -> str:
    """The two parts of the expected cost. Empty without an overhead."""
    plan = risk.instance
    if not plan.overhead:
        return ""
    penalties, overhead = money(float(risk.expected_penalty.sum()), plan), money(risk.expected_overhead, plan)
    return f"Of the expected cost, penalties are {penalties} and overhead is {overhead}."


def risk_sentence(risk: ScheduleRisk, name: str | None = None) -> str:
    """When the work ends in the order `name`, and which promises are at risk."""
    plan, evaluation = risk.instance, risk.evaluation
    [end] = moments_text(plan, [evaluation.makespan], [np.fmax.reduce(evaluation.schedule.ends_at, axis=None)])
    when = f"on {end}" if end != number(evaluation.makespan) else f"after {time_text(evaluation.makespan, plan)}"
    ending = f"As planned, {order_text(name) if name else 'the work'} ends {when}"
    if not plan.has_due_dates:
        return f"{ending}; without due dates, no promise is at risk."
    if jobs := jobs_at_risk(risk):
        at_risk = "is at risk:" if len(jobs) == 1 else "are at risk, the dearest being"
        dearest = f"{job_text(plan, jobs[0])} ({riskiest_date(risk, jobs[0])})"
        return f"{ending}; {len(jobs):,} of {counted(plan.n_jobs, 'job')} {at_risk} {dearest}."
    if ((evaluation.late_probability_bounds[1] >= AT_RISK) & ~plan.finished).any():
        safe = f"no job was found at risk, though {len(evaluation.costs):,} scenarios are too few to be sure"
    else:
        safe = f"each due date has a chance above {percent(1 - AT_RISK)} of being met"
    if is_negligible(evaluation.expected_cost.high, plan):
        return f"{ending}, and {safe}."
    return f"{ending}, and {safe}; the expected {cost_word(plan)} is {cost_text(evaluation.expected_cost, plan)}."


def crew_verdict(crews: CrewSavings, risk: ScheduleRisk) -> str:
    """Where one more crew would help most, if anywhere."""
    place = "machine" if risk.instance.is_shop else "stage"
    if crews.stopped:
        return f"The simulation was stopped, so no {place} is named as the one for another crew."
    plan, cost, savings = risk.instance, risk.evaluation.expected_cost.value, crews.savings
    helpful = [name for name, saving in savings.items() if saving.value > 0 and is_measurable(saving, plan, cost)]
    if not helpful:
        return f"With this sequence, one more crew would save nothing measurable at any {place}."
    best, *others = sorted(helpful, key=lambda name: -savings[name].value)
    saved = f"would save {money(savings[best], plan)} of expected {cost_word(plan)}, before the crew's own cost."
    if close := [name for name in others if not is_clearly_above(savings[best], savings[name], plan, cost)]:
        return f"One more crew helps about equally at {listing([best, *close])}: at {best} it {saved}"
    return f"One more crew helps most at {best}: it {saved}"


def savings_verdict(risk: ScheduleRisk) -> str:
    """Which machine is most worth speeding up, if any."""
    if risk.stopped:  # some machines may not have been tried
        return "The simulation was stopped, so no machine is named as the one to speed up."
    plan, cost = risk.instance, risk.evaluation.expected_cost.value
    savings = dict(zip(plan.machines, risk.savings, strict=True))
    helpful = [name for name, saving in savings.items() if saving.value > 0 and is_measurable(saving, plan, cost)]
    if not helpful:
        return "No single machine would save anything measurable by being 10% faster."
    best, *others = sorted(helpful, key=lambda name: -savings[name].value)
    saved = f"would save {money(savings[best], plan)} of expected {cost_word(plan)}."
    if close := [name for name in others if not is_clearly_above(savings[best], savings[name], plan, cost)]:
        return f"Speeding up {listing([best, *close])} helps about equally: 10% faster, {best} {saved}"
    return f"Speeding up {best} helps most: 10% faster, it {saved}"

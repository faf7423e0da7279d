"""The answer in a sentence. All are plain text, which may hold users' names."""

from collections.abc import Sequence

import numpy as np

from stwt_core.checks import late_in_every_order
from stwt_core.comparison import Comparison
from stwt_core.estimates import Estimate, mean_of
from stwt_core.instance import Instance
from stwt_core.risk import ScheduleRisk
from stwt_core.search.algorithms import LISTED, label_of
from stwt_core.search.budgets import tabu_iterations
from stwt_core.stability import Stability
from stwt_core.study.doubts import RegretRow, StressRow
from stwt_core.study.sweeps import SweepRow
from stwt_core.wording import counted, moments_text, money, more_or_less, number, percent, time_unit

AT_RISK = 0.2  # a job is called at risk from this chance of missing its last due date
_HOPELESS = 0.01


def aim_text(cvar: float | None) -> str:
    return "expected penalty" if cvar is None else f"mean penalty in the worst {percent(cvar)} of outcomes"


def nothing_at_stake(plan: Instance) -> str | None:
    """Why no order can cost anything, if that is so."""
    if not plan.has_due_dates:
        return "This plan has no due dates, so nothing can be late and every order costs nothing."
    return None if plan.penalties.any() else "All penalties are 0, so every order costs nothing."


def comparison_verdict(comparison: Comparison) -> str:
    """Which order to run, and what it saves."""
    plan, cvar, best = comparison.instance, comparison.options.cvar, comparison.recommended
    if reason := nothing_at_stake(plan):
        return reason
    ours, listed = (comparison.evaluations[name].objective(cvar).value for name in (best, LISTED))
    if best == LISTED:
        return f"Keep the order as listed: its {aim_text(cvar)} is {money(ours, plan)}, and no search found less."
    saving = comparison.difference(LISTED, best)
    if not saving.differs_from_zero:
        return (
            f"The {label_of(best)} order has the lowest {aim_text(cvar)}, {money(ours, plan)}, but its lead "
            f"over the order as listed, {money(saving, plan)}, is within noise."
        )
    return (
        f"Run the {label_of(best)} order: its {aim_text(cvar)} is {money(ours, plan)}, which saves "
        f"{money(saving.value, plan)} ({percent(saving.value / listed)}) on the order as listed."
    )


def rivals_note(comparison: Comparison) -> str:
    """Which other orders do as well as the recommended one, or else by how much it leads."""
    best, *others = comparison.ranking
    same = [name for name in others if comparison.orders[name] == comparison.orders[best]]
    gaps = {name: comparison.difference(name, best) for name in others if name not in same}
    close = [name for name, gap in gaps.items() if not gap.differs_from_zero]
    notes = []
    if same:
        notes.append(f"The same order comes from: {_labels(same)}.")
    if close:
        notes.append(f"Equal or within noise of it: {_labels(close)}.")
    elif gaps:
        name, gap = next(iter(gaps.items()))
        notes.append(f"The next best, {label_of(name)}, costs {money(gap, comparison.instance)} more.")
    return " ".join(notes)


def _labels(names: Sequence[str]) -> str:
    return ", ".join(map(label_of, names))


def budget_note(comparison: Comparison) -> str:
    """What the figures rest on."""
    note = f"All orders met the same {comparison.scenarios:,} scenarios; ± is a 95% interval."
    if "tabu" not in comparison.solutions:
        return note
    paper, allowed = comparison.instance.n_jobs**2, tabu_iterations(comparison.instance, comparison.options)
    beside = "the paper's n²" if allowed == paper else f"the paper's n² would be {paper:,}"
    return f"{note} The tabu searches had {counted(allowed, 'iteration')} ({beside})."


def data_verdict(plan: Instance) -> str:
    """What the plan holds, and what is known before any search."""
    busiest = plan.machines[int(np.argmax(np.nansum(plan.times, axis=0)))]
    size = f"{counted(plan.n_jobs, 'job')} and {counted(plan.n_machines, 'machine')}, of which {busiest} is the busiest"
    if not plan.has_due_dates:
        return f"The plan has {size}. It has no due dates, so nothing can be late."
    late = int(late_in_every_order(plan).sum())
    hopeless = f"{counted(late, 'operation is', 'operations are')} late" if late else "No operation is late"
    return f"The plan has {size}. {hopeless} in every order."


def promise_note(risk: ScheduleRisk, confidence: float) -> str:
    """How exact the finish times are."""
    low, high = risk.finish_bounds(confidence)
    if not (high > low).any():
        return "Durations are certain under these settings, so every job finishes as planned."
    margin = f"{number(float(f'{(high - low).max() / 2:.1g}'))} {time_unit(risk.instance)}"
    return f"Finish times come from simulation; a promise is exact to within ±{margin} (95% interval)."


def jobs_at_risk(risk: ScheduleRisk) -> list[int]:
    """Dearest first."""
    jobs = np.flatnonzero(1 - risk.on_time[:, 0] >= AT_RISK).tolist()
    return sorted(jobs, key=(-risk.expected_penalty.sum(axis=1)).__getitem__)


def schedule_verdict(risk: ScheduleRisk) -> str:
    """When the work ends, and which promises are at risk."""
    plan = risk.instance
    [end] = moments_text(plan, [risk.evaluation.makespan])
    is_date = end != number(risk.evaluation.makespan)
    ending = f"As planned, the work ends {f'on {end}' if is_date else f'after {end} {time_unit(plan)}'}"
    if not plan.has_due_dates:
        return f"{ending}; without due dates, no promise is at risk."
    jobs = jobs_at_risk(risk)
    if not jobs:
        return f"{ending}, and every job has a chance above {percent(1 - AT_RISK)} of being on time."
    at_risk = "is at risk:" if len(jobs) == 1 else "are at risk, the dearest being"
    return (
        f"{ending}; {len(jobs)} of {counted(plan.n_jobs, 'job')} {at_risk} "
        f"{plan.jobs[jobs[0]]} ({percent(risk.on_time[jobs[0], 0])} chance of being on time)."
    )


def given_up_note(risk: ScheduleRisk) -> str:
    """Why an order may leave some jobs far behind their dates, if it does."""
    count = int((risk.on_time[:, 0] < _HOPELESS).sum())
    return (count > 0) * (
        f"{counted(count, 'job is', 'jobs are')} all but sure to be late. A penalty is the same however late a job is, "
        "so a good order puts such jobs last. To protect one, raise its priority on the Data page."
    )


def savings_verdict(risk: ScheduleRisk) -> str:
    machine = int(np.argmax([saving.value for saving in risk.savings]))
    if not risk.savings[machine].differs_from_zero:
        return "No single machine would save anything measurable by being 10% faster."
    return (
        f"Speeding up {risk.instance.machines[machine]} helps most: 10% faster, it would save "
        f"{money(risk.savings[machine], risk.instance)} of expected penalty."
    )


def change_verdict(change: Estimate, plan: Instance, cvar: float | None) -> str:
    """An order of the planner's own beside the recommended one."""
    if change.low == change.high == 0:
        return f"Your order has the same {aim_text(cvar)} as the recommended one."
    size = money(change if change.value > 0 else change.times(-1), plan)
    side = "above" if change.value > 0 else "below"
    sentence = f"Your order's {aim_text(cvar)} is {size} {side} the recommended one's"
    return f"{sentence}." if change.differs_from_zero else f"{sentence}, which is within noise."


def stability_verdict(stability: Stability, plan: Instance) -> str:
    if not stability.copies:
        return "It was stopped before the first copy was solved."
    best = stability.ranking[0]
    if all(np.array_equal(costs, stability.costs[best]) for costs in stability.costs.values()):
        lead = "All orders hold up alike: on average each costs"
    else:
        lead = f"The {label_of(best)} order holds up best: on average it costs"
    regret = mean_of(stability.regrets(best))
    if regret.value == 0 or regret.low <= 0 <= regret.high:
        noise = f" (the gap, {money(regret, plan)}, is within noise)" if regret.high > regret.low else ""
        return f"{lead} as much as the order that tabu search finds with hindsight{noise}."
    gap = f"{money(abs(regret.value), plan)} {more_or_less(regret.value)}"
    return f"{lead} {gap} than the order that tabu search finds with hindsight."


def undefined_note(stability: Stability) -> str:
    return (
        f"In {stability.undefined} of {counted(stability.copies, 'copy', 'copies')} the order chosen with "
        "hindsight costs nothing, so no percentage exists: Δ leaves them out, and the regret counts them."
    )


def sweep_verdict(rows: Sequence[SweepRow], label: str, plan: Instance) -> str:
    values = sorted({row.value for row in rows})
    lowest = {value: min(row.expected_cost.value for row in rows if row.value == value) for value in values}
    wins: dict[str, int] = {}
    for row in rows:
        wins[row.algorithm] = wins.get(row.algorithm, 0) + (row.expected_cost.low <= lowest[row.value])
    best = max(reversed(wins), key=wins.__getitem__)
    return (
        f"As the {label[0].lower()}{label[1:]} goes from {number(values[0])} to {number(values[-1])}, the lowest "
        f"expected penalty goes from {number(lowest[values[0]])} to {money(lowest[values[-1]], plan)}; "
        f"{label_of(best)} is best, or within noise of it, at {wins[best]} of {counted(len(values), 'value')}."
    )


def regret_verdict(rows: Sequence[RegretRow], symbol: str, plan: Instance) -> str:
    worst = {row.planned: max(r.regret.value for r in rows if r.planned == row.planned) for row in rows}
    safest, boldest = min(worst, key=worst.__getitem__), max(worst, key=worst.__getitem__)
    if worst[boldest] <= 0:
        return "A wrong estimate of the spread costs nothing here."
    return (
        f"Planning for {symbol} = {number(safest)} is safest: a wrong estimate then costs at most "
        f"{money(worst[safest], plan)}, against {money(worst[boldest], plan)} "
        f"when planning for {symbol} = {number(boldest)}."
    )


def stress_verdict(rows: Sequence[StressRow], name: str, plan: Instance) -> str:
    """How the order `name` fares in the last stress beside the first."""
    first, *_, last = [row for row in rows if row.algorithm == name] * 2
    rival = min((row for row in rows if row.stress == last.stress), key=lambda row: row.expected_cost.value)
    holds = rival.expected_cost.value >= last.expected_cost.low
    return (
        f"Under the hardest conditions, the {label_of(name)} order's expected penalty goes from "
        f"{number(first.expected_cost.value)} to {money(last.expected_cost.value, plan)} and its 95th percentile "
        f"from {number(first.p95.value)} to {money(last.p95.value, plan)}; "
        f"{'no other order is measurably' if holds else f'{label_of(rival.algorithm)} is then'} cheaper on average."
    )

"""Verdicts on how far the answer holds: stability, sweeps, a wrong spread, and stress."""

from collections.abc import Sequence

from stwt_core.analysis.stability import REFERENCES, Stability
from stwt_core.analysis.sweeps import SweepRow
from stwt_core.analysis.wrong_assumptions import RegretRow, StressRow
from stwt_core.model.instance import Instance
from stwt_core.reporting.gaps import is_clearly_above, is_measurable, is_negligible
from stwt_core.reporting.verdicts.basis import stopped_note
from stwt_core.reporting.verdicts.phrases import STOPPED, aim_text, labels, listing, order_text, sentences
from stwt_core.reporting.wording import counted, money, more_or_less, number
from stwt_core.search.algorithms import label_of


def stability_verdict(stability: Stability, plan: Instance) -> str:
    """Which order holds up best, and how far it falls behind hindsight."""
    best, *others = stability.ranking
    if (regret := stability.regret(best)) is None:
        return "It was stopped before the first copy was solved."
    cost = float(stability.costs[best].mean())
    tied = [name for name in others if not is_measurable(stability.difference(name, best), plan, cost)]
    if not others:
        lead = f"On average {order_text(best)} costs"
    elif not tied:
        lead = f"{order_text(best)} holds up best: on average it costs"
    elif tied == others:
        lead = f"No sequence holds up measurably better than another: on average {order_text(best)} costs"
    else:
        lead = f"{labels([best, *tied])} are tied for holding up best: on average {order_text(best)} costs"
    hindsight = f"the sequence that {REFERENCES[stability.reference]} finds with hindsight"
    if is_measurable(regret, plan, cost):
        gap = f"{money(abs(regret.value), plan)} {more_or_less(regret.value)} than {hindsight}"
    elif is_negligible(regret.value, plan, cost):
        gap = f"as much as {hindsight}"
    else:
        gap = f"about as much as {hindsight} (the gap, {money(regret, plan)}, is within noise)"
    return sentences(stopped_note(stability=stability), f"{lead} {gap}.")


def undefined_note(stability: Stability) -> str:
    """Why Δ leaves some copies out. Show it only if there are any."""
    return (
        f"In {stability.undefined} of {counted(stability.copies, 'copy', 'copies')} the sequence chosen with "
        "hindsight costs nothing, so no percentage exists: Δ leaves them out, and the figure in money counts them."
    )


def _trails(row: SweepRow | StressRow, cheapest: SweepRow | StressRow, plan: Instance) -> bool:
    if row.above_cheapest is None:
        return is_clearly_above(row.objective, cheapest.objective, plan)
    return is_measurable(row.above_cheapest, plan, row.objective.value)


def _objective(row: SweepRow | StressRow) -> float:
    return row.objective.value


def _marked(rows: Sequence[SweepRow | RegretRow | StressRow], verdict: str) -> str:
    return f"{STOPPED} {verdict}" if any(row.stopped for row in rows) else verdict


def sweep_verdict(rows: Sequence[SweepRow], label: str, plan: Instance) -> str:
    """How the lowest cost moves with the setting `label`, and which algorithm is best most often."""
    return _marked(rows, _sweep_sentence(rows, label, plan))


def _sweep_sentence(rows: Sequence[SweepRow], label: str, plan: Instance) -> str:
    values, setting = sorted({row.value for row in rows}), label
    if not label.startswith("Erlang"):  # a name keeps its capital
        setting = label[0].lower() + label[1:]
    cheapest = {value: min((row for row in rows if row.value == value), key=_objective) for value in values}
    first, last = _objective(cheapest[values[0]]), money(_objective(cheapest[values[-1]]), plan)
    aim = aim_text(rows[0].cvar, plan)
    if len(values) == 1:
        trend = f"With the {setting} at {number(values[0])}, the lowest {aim} is {last}"
    else:
        trend = (
            f"As the {setting} goes from {number(values[0])} to {number(values[-1])}, the lowest "
            f"{aim} goes from {number(first)} to {last}"
        )
    wins: dict[str, set[float]] = {row.algorithm: set() for row in rows}
    for row in rows:
        if not _trails(row, cheapest[row.value], plan):
            wins[row.algorithm].add(row.value)
    if len(wins) == 1:
        return f"{trend}; only {labels(wins)} was run."
    most = max(map(len, wins.values()))
    best = [name for name in wins if len(wins[name]) == most]
    who = f"{labels(best)} {'is' if len(best) == 1 else 'are tied: each is'}"
    verdict = f"{trend}; {who} best, or within noise of it, at {most} of {counted(len(values), 'value')}."
    if elsewhere := [value for value in values if value not in wins[best[0]]]:
        winners = [f"{label_of(cheapest[value].algorithm)} at {number(value)}" for value in elsewhere]
        verdict += f" Better than {label_of(best[0])}: {listing(winners)}."
    return verdict


def regret_verdict(rows: Sequence[RegretRow], symbol: str, plan: Instance) -> str:
    """Which spread to plan for, so that a wrong estimate costs least at its worst."""
    return _marked(rows, _regret_sentence(rows, symbol, plan))


def _regret_sentence(rows: Sequence[RegretRow], symbol: str, plan: Instance) -> str:
    if not any(row.regret.value > 0 and is_measurable(row.regret, plan, row.expected_cost.value) for row in rows):
        return "A wrong estimate of the spread costs nothing measurable here."
    # An estimate compares by its value first.
    worst = {row.planned: max(other.regret for other in rows if other.planned == row.planned) for row in rows}
    safest, boldest = min(worst, key=worst.__getitem__), max(worst, key=worst.__getitem__)
    cost = max(row.expected_cost.value for row in rows)
    tied = [spread for spread in worst if not is_clearly_above(worst[spread], worst[safest], plan, cost)]
    most = money(worst[boldest].value, plan)
    if len(tied) == len(worst):
        return f"No spread is clearly the safest to plan for: a wrong estimate costs up to {most}."
    spreads = f"{symbol} = {listing([number(spread) for spread in tied], len(tied))}"
    lead = f"Planning for {spreads} is safest" if len(tied) == 1 else f"{spreads} are about equally safe to plan for"
    at_most = money(max(0.0, *(worst[spread].value for spread in tied)), plan)
    against = f"against {most} when planning for {symbol} = {number(boldest)}"
    return f"{lead}: a wrong estimate then costs at most {at_most}, {against}."


def stress_verdict(rows: Sequence[StressRow], name: str, plan: Instance) -> str:
    """How the order `name` fares in the last stress beside the first."""
    own = [row for row in rows if row.algorithm == name]
    first, last = own[0], own[-1]
    expected, p95 = money(_objective(last), plan), money(last.p95.value, plan)
    if first is last:
        figures = f"is {expected} and its 95th percentile {p95}"
        conditions = f"Under the only conditions tested ({last.stress.label.lower()})"
    else:
        figures = (
            f"goes from {number(_objective(first))} to {expected} and its 95th percentile "
            f"from {number(first.p95.value)} to {p95}"
        )
        conditions = f"When delays come {last.stress.label.lower()}"
    rival = min((row for row in rows if row.stress == last.stress), key=_objective)
    cheaper = (
        f"{label_of(rival.algorithm)} is then" if _trails(last, rival, plan) else "no other sequence is measurably"
    )
    judged = "on average" if last.cvar is None else "in those outcomes"
    change = f"the {aim_text(last.cvar, plan)} of {order_text(name)} {figures}"
    return _marked(rows, f"{conditions}, {change}; {cheaper} cheaper {judged}.")

"""What to do about lateness: in sentences and tables."""

from datetime import date

import numpy as np
import pandas as pd

from stwt_core.analysis.remedies.advice import Advice, Outcome, chances_on_time
from stwt_core.analysis.remedies.rescue import Rescue
from stwt_core.model.calendar_text import hours_text
from stwt_core.model.instance import Instance, Order
from stwt_core.model.remedies import DAYS_OFF, HIRE, MATERIAL, STOP, Change, Remedy
from stwt_core.reporting.frames import UNDEFINED, frame
from stwt_core.reporting.gaps import is_measurable
from stwt_core.reporting.verdicts.phrases import aim_text, job_text, listing, sentences, stopped_mark
from stwt_core.reporting.wording import (
    counted,
    date_text,
    moments_text,
    money,
    money_unit,
    number,
    percent,
)

_MOST_NAMED = 4
_MOST_CHANGES = 4
_TRIFLE = 0.01  # of the least penalty
_SHIFTED = 0.05  # a chance that moves by less is no news


def saves_anything(outcome: Outcome) -> bool:
    """Whether its saving is more than a trifle, and beyond the noise of the scenarios."""
    plan = outcome.instance
    prices = np.append([plan.penalties, plan.penalty_rates], plan.overhead)
    least = prices.min(where=prices > 0, initial=prices.max())
    return outcome.saving.value > _TRIFLE * least and is_measurable(outcome.saving, plan)


def advice_verdict(advice: Advice) -> str:
    """What to buy, or that none pays, and what those without a price are worth."""
    plan, best = advice.without.instance, advice.best
    cost = advice.without.evaluation.objective(advice.cvar).value
    today = f"Planned anew without a remedy, the {aim_text(advice.cvar, plan)} is {money(cost, plan)}."
    has_prices = any(each.cost is not None for each in advice.options)
    if not advice.options:
        text = "No remedy is needed: nothing is likely to be late." if cost == 0 else f"No remedy was found. {today}"
    elif best is None:
        text = f"First figures, with the sequence held. {today}"
    elif best.remedies:
        text = f"{'Buy' if len(best.remedies) == 1 else 'Buy together'}: {_names(best)}. {outcome_text(best)}"
    elif has_prices or not any(map(saves_anything, advice.options)):
        text = f"None pays. {today}"
    else:
        text = f"{today} No remedy has a price yet, so none can be recommended: give them prices to see which pay."
    return sentences(stopped_mark(advice.stopped), text, _worth_without_price(advice) if best else "")


def _worth_without_price(advice: Advice) -> str:
    unpriced = [each for each in advice.options if each.cost is None and saves_anything(each)]
    if not unpriced:
        return ""
    most = max(unpriced, key=lambda each: each.saving.value)
    return f"Of those without a price, {_names(most)} is worth most: up to {money(most.saving.value, most.instance)}."


def outcome_text(outcome: Outcome) -> str:
    """What a set saves, costs and gains, and whom it rescues."""
    plan, net = outcome.instance, outcome.net
    text = f"That saves {money(outcome.saving, plan)}"
    if net is None or outcome.cost is None:
        text += ", which is the most that it is worth paying." if saves_anything(outcome) else "."
    else:
        result = f"a gain of {number(net.value)}" if net.value >= 0 else f"a loss of {number(-net.value)}"
        doubt = ", which is within the noise" if net.low < 0 < net.high else ""
        text += f" and costs {number(outcome.cost)}: {result}{doubt}."
    rescued = f"It rescues {_jobs(plan, outcome.rescued)}." if outcome.rescued else ""
    endangered = f"Its sequence puts {_jobs(plan, outcome.endangered)} at risk." if outcome.endangered else ""
    return sentences(text, rescued, endangered)


def search_note(advice: Advice) -> str:
    """How the figures were made."""
    tried = f"{counted(advice.sets_tried, 'set was', 'sets were')} tried"
    rest = (
        "no other set of these remedies is likely to gain more"
        if advice.is_complete
        else "a set that was not tried may gain more"
    )
    return (
        "Each remedy is planned anew and set against the plan planned anew without it, on the same "
        f"{len(advice.without.evaluation.costs):,} scenarios, which no search saw. Ranges are 95% intervals. "
        f"Savings do not add up, so sets are judged whole: {tried}, and {rest}."
    )


def rescue_verdict(found: Rescue) -> str:
    """The cheapest way to make one job safe, or that there is none."""
    outcome, plan = found.outcome, found.outcome.instance
    job, wanted, chance = job_text(plan, found.job), percent(found.confidence), _chance_text(found.chance)
    before = _chance_text(chances_on_time(plan, found.without.evaluation)[found.job])
    effect = f"The whole plan's expected cost {'falls' if outcome.saving.value > 0 else 'rises'} by "
    effect += (
        f"{money(abs(outcome.saving.value), plan)}." if is_measurable(outcome.saving, plan) else "next to nothing."
    )
    if not found.is_reached:
        text = f"No set of these remedies brings {job} to {wanted}. The best that was found gives it {chance}."
    elif outcome.evaluation.order == found.without.evaluation.order and not outcome.remedies:
        text = f"{job} needs no remedy: in the best sequence it is on time with a chance of {chance}."
    elif not outcome.remedies:
        text = f"{job} needs no remedy: another sequence takes its chance from {before} to {chance}. {effect}"
    else:
        price = "It has no price yet." if outcome.cost is None else f"It costs {money(outcome.cost, plan)}."
        cheapest = "The cheapest way" if found.is_complete else "The cheapest way found"
        text = f"{cheapest} to bring {job} from {before} to {chance} is {_names(outcome)}. {price} {effect}"
    endangered = f"That puts {_jobs(plan, outcome.endangered)} at risk." if outcome.endangered else ""
    return sentences(stopped_mark(found.stopped), text, endangered if found.is_reached else "")


def remedy_table(advice: Advice) -> pd.DataFrame:
    """A row for each remedy alone, the greatest gain first, below one for the best set if that has several."""
    plan, unit = advice.without.instance, money_unit(advice.without.instance)
    outcomes = sorted(advice.options, key=lambda each: (each.net is None, -(each.net or each.saving).value))
    if advice.best and len(advice.best.remedies) > 1:
        outcomes.insert(0, advice.best)
    return frame(
        {
            "Remedy": each.names[0] if len(each.names) == 1 else f"The best {len(each.names)} together",
            f"Saves ({unit})": each.saving,
            f"Costs ({unit})": np.nan if each.cost is None else each.cost,
            f"Net gain ({unit})": each.net or UNDEFINED,
            "Advice": _advice_cell(each, advice),
            "Rescues": _jobs(plan, each.rescued, 2) if each.rescued else "",
        }
        for each in outcomes
    )


def _advice_cell(outcome: Outcome, advice: Advice) -> str:
    if set(outcome.names) <= set(advice.recommended):
        return "buy" if outcome.names == advice.recommended else "buy, in the set"
    if not saves_anything(outcome):
        return "no saving"
    if outcome.net is None:
        return f"worth up to {number(outcome.saving.value)}"
    return "pays alone" if outcome.net.value > 0 else "does not pay"


def side_by_side(without: Outcome, outcome: Outcome) -> pd.DataFrame:
    """The open jobs whose planned end or chance changes, those that gain most first."""
    plan, last = without.instance, (range(without.instance.n_jobs), without.instance.last_step)
    has_due = plan.is_promised
    columns: dict[str, object] = {}
    ends, chances = [], []
    for each in (without, outcome):
        schedule = each.evaluation.schedule
        ends.append(np.array(moments_text(plan, schedule.end[last], schedule.ends_at[last])))
        chances.append(np.where(has_due, chances_on_time(plan, each.evaluation), np.nan))
    gains = np.nan_to_num(chances[1] - chances[0])
    rows = [
        job for job in np.argsort(-gains, kind="stable") if ends[0][job] != ends[1][job] or abs(gains[job]) >= _SHIFTED
    ]
    columns["Job"] = plan.names(rows)
    columns["Due"] = np.array(moments_text(plan, plan.at_last_due(plan.due), plan.at_last_due(plan.due_stamps)))[rows]
    columns |= {"Planned end without": ends[0][rows], "Planned end with": ends[1][rows]}
    columns |= {
        "On time without (%)": np.round(100 * chances[0][rows]),
        "On time with (%)": np.round(100 * chances[1][rows]),
    }
    return pd.DataFrame(columns)


def remedy_text(remedy: Remedy) -> str:
    """What it changes, in plain words."""
    return listing([_change_text(change) for change in remedy.changes], _MOST_CHANGES, "; ")


def _change_text(change: Change) -> str:
    if change.kind == MATERIAL:
        comes = date_text(change.first) if isinstance(change.first, date) else number(change.first)
        return f"material for {change.job} by {comes}"
    dates = " to ".join(map(date_text, dict.fromkeys([change.first, change.last]))) if change.first else "for good"
    who = (change.stage or "everyone") + (f" · {change.unit}" if change.unit else "")
    if change.kind == HIRE:
        return f"{change.added} more at {who}, {dates}"
    if change.kind in (DAYS_OFF, STOP) or change.hours == ():
        return f"{who} closed, {dates}"
    return f"{who} works {hours_text(change.hours) if change.hours else 'the usual hours'}, {dates}"


def _names(outcome: Outcome) -> str:
    return listing([f"“{name}”" for name in outcome.names], len(outcome.names))


def _jobs(plan: Instance, jobs: Order, most: int = _MOST_NAMED) -> str:
    return listing([job_text(plan, job) for job in jobs], most)


def _chance_text(chance: float) -> str:
    """Rounded down, so that 89.6% never reads as the 90% that it misses."""
    return f"{int(round(100 * chance, 6))}%"

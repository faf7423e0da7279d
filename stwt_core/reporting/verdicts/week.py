"""Verdicts on a re-plan and on a quote."""

from stwt_core.analysis.quotes import Quote
from stwt_core.analysis.replanning import Replan
from stwt_core.reporting.verdicts.phrases import STOPPED, listing, sentences
from stwt_core.reporting.week import hurt_table, place_text
from stwt_core.reporting.wording import cost_word, counted, moments_text, money, percent, time_unit


def replan_verdict(found: Replan) -> str:
    plan, saving = found.kept.instance, found.saving
    moves = f"{counted(len(found.moved), 'job')} ({listing(plan.names(found.moved))})" if found.moved else ""
    if found.is_worthwhile:
        rest = f" Moving more could save up to {money(found.full_saving, plan)}." * (
            found.full_saving > 1.05 * saving.value
        )
        verdict = f"Move {moves}: that saves {money(saving, plan)} of expected {cost_word(plan)}.{rest}"
    elif not found.moved or saving.value <= 0:
        verdict = "Keep the sequence: no change was found that saves anything."
    else:
        reason = (
            "is within noise" if saving.low <= 0 else f"is not above your threshold of {money(found.threshold, plan)}"
        )
        verdict = f"Keep the sequence: moving {moves} would save {money(saving, plan)}, which {reason}."
    return sentences(STOPPED * found.stopped, verdict)


def quote_verdict(found: Quote) -> str:
    plan, new, chosen = found.instance, list(found.new), found.chosen
    dates = moments_text(plan, chosen.promises[new], chosen.stamps[new])
    unit = "" if plan.calendar else f" {time_unit(plan)}"
    promised = listing([f"{job} for {when}{unit}" for job, when in zip(plan.names(new), dates, strict=True)])
    where = f", if it goes {place_text(found, chosen)}" * (len(new) == 1)
    hurt, cost = hurt_table(found)["Job"].tolist(), found.cost_to_others(chosen).value
    harm = (
        f"It delays the promise of {counted(len(hurt), 'other job')} ({listing(hurt, 3)})"
        if hurt
        else "No other promise slips"
    )
    price = f", and adds {money(cost, plan)} to the others' expected {cost_word(plan)}" * (cost > 0.005)
    is_late = (chosen.promises[new] > plan.at_last_due(plan.due)[new]).any()
    return sentences(
        STOPPED * found.stopped,
        f"Promise {promised}, with {percent(found.confidence)} confidence{where}.",
        "That is after the date asked for." * bool(is_late),
        f"{harm}{price}.",
    )

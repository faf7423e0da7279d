"""Stability in plain words: what was disturbed, what each sequence loses against hindsight, and the paper's Δ."""

from collections.abc import Mapping, Sequence

import pandas as pd

from stwt_core.analysis.losses import Loss
from stwt_core.analysis.stability import Stability
from stwt_core.model.instance import Instance
from stwt_core.model.uncertainty import Uncertainty
from stwt_core.reporting.algorithm_names import full_marked_label
from stwt_core.reporting.frames import UNDEFINED, frame, marked_stopped
from stwt_core.reporting.gaps import is_measurable, is_negligible
from stwt_core.reporting.verdicts.basis import stopped_note
from stwt_core.reporting.verdicts.phrases import labels, listing, order_text, sentences
from stwt_core.reporting.wording import counted, describe_uncertainty, money, money_unit, number, roughly
from stwt_core.search.algorithms import label_of

PAPER_DELTA = "The paper's Δ (%)"


def disturbance_note(stability: Stability, plan: Instance, uncertainty: Uncertainty) -> str:
    """What was disturbed, and what hindsight is."""
    if uncertainty.is_certain_for(plan):
        return "Nothing is uncertain, so nothing was disturbed: a loss is only what a better search finds."
    return (
        f"The plan was disturbed {counted(stability.copies, 'time')}: {describe_uncertainty(uncertainty, plan)}. "
        "Each time, a search that knew the outcome beforehand chose a sequence for it. "
        "What a sequence costs beyond that is its loss against hindsight."
    )


def precision_note(stability: Stability, scenarios: int) -> str:
    """Why the differences are known better than the losses, and than the copies would give them."""
    return (
        "Hindsight costs the same whichever sequence you run, so the one that is cheapest on average also loses least. "
        f"Its loss is measured on the {counted(stability.copies, 'copy', 'copies')}, and the others' differences from "
        f"it on Compare's {counted(scenarios, 'scenario')}. So the copies alone give somewhat other means, and two "
        "losses can differ by more than noise though their 95% intervals (±) overlap."
    )


def loss_verdict(losses: Mapping[str, Loss], names: Sequence[str], stability: Stability, plan: Instance) -> str:
    """Which sequence loses least, what the others of `names` lose, and whether that is more than noise."""
    best = next(iter(losses))
    others = [name for name in losses if name in names and name != best]
    worse = [name for name in others if _is_worse(losses[name], stability, plan)]
    tied = [name for name in others if name not in worse]
    least = money(roughly(losses[best].mean.value), plan)
    parts = [f"{order_text(best)} holds up best: it loses {least} against hindsight, on average."]
    if others and not worse:
        parts = [f"No sequence here is measurably steadier than another: each loses about {least} against hindsight."]
    elif worse:
        figures = [f"{label_of(name)} ({number(roughly(losses[name].mean.value))})" for name in worse]
        verb = "loses" if len(worse) == 1 else "lose"
        parts.append(f"{listing(figures, len(figures))} {verb} more, and that is not just noise.")
        if tied:
            parts.append(f"{labels(tied)} cannot be told from it.")
    return sentences(stopped_note(stability=stability), *parts)


def _is_worse(loss: Loss, stability: Stability, plan: Instance) -> bool:
    return is_measurable(loss.above_steadiest, plan, float(stability.references.mean()))


def standing(name: str, losses: Mapping[str, Loss], stability: Stability, plan: Instance) -> str:
    """How a sequence's loss stands to the least."""
    best, gap = next(iter(losses)), losses[name].above_steadiest
    if name == best:
        return "steadiest"
    if stability.orders[name] == stability.orders[best]:
        return "same sequence"
    if _is_worse(losses[name], stability, plan):
        return "more than noise"
    return "equal" if is_negligible(gap.high - gap.low, plan) else "within noise"


def loss_table(
    losses: Mapping[str, Loss], stability: Stability, paper: Stability | None, plan: Instance
) -> pd.DataFrame:
    """Every sequence, the steadiest first. `paper` is the same measurement against the paper's own hindsight."""
    unit, rows = money_unit(plan), []
    for name, loss in losses.items():
        row: dict[str, object] = {
            "Order": full_marked_label(name),
            f"Loss against hindsight ({unit})": loss.mean,
            f"More than the steadiest ({unit})": loss.above_steadiest,
            "The difference": standing(name, losses, stability, plan),
        }
        if paper is not None:
            delta = paper.delta(name)
            row[PAPER_DELTA] = delta.times(100) if delta else UNDEFINED
        rows.append(row)
    return marked_stopped(frame(rows), "stability", stability.stopped or bool(paper and paper.stopped))


def disturbance_table(stability: Stability, paper: Stability | None) -> pd.DataFrame:
    """The cost of every sequence in each disturbed copy, beside both kinds of hindsight."""
    columns = {"Copy": pd.Series(range(1, stability.copies + 1)), "With hindsight": pd.Series(stability.references)}
    if paper is not None:
        columns["With the paper's hindsight"] = pd.Series(paper.references[: stability.copies])
    columns |= {label_of(name): pd.Series(costs) for name, costs in stability.costs.items()}
    return marked_stopped(pd.DataFrame(columns), "stability", stability.stopped or bool(paper and paper.stopped))

"""Why the recommended sequence wins: by a better search, or by standing up to the uncertainty."""

from stwt_core.analysis.comparison import Comparison
from stwt_core.reporting.gaps import is_measurable
from stwt_core.reporting.wording import money, number, percent, roughly

_RIVALS = {"tabu": "deterministic tabu search", "neh": "NEH"}


def reason_for(comparison: Comparison) -> str:
    """Its lead over the paper's deterministic search, or else over NEH, split into those two parts."""
    plan, cvar, best = comparison.instance, comparison.options.cvar, comparison.recommended
    ours = comparison.evaluations[best]
    compared = [name for name in _RIVALS if name in comparison.evaluations]
    beaten = [name for name in compared if is_measurable(comparison.difference(name, best), plan, ours.cost)]
    if not beaten:
        return "Even NEH does as well on this plan, so the method matters little." if "neh" in compared else ""
    rival, theirs = _RIVALS[beaten[0]], comparison.evaluations[beaten[0]]
    planned = f"{money(ours.cost, plan)}, against {number(theirs.cost)} for {rival}"
    if number(ours.cost) == number(theirs.cost):
        planned = f"{money(ours.cost, plan)}, as does the sequence from {rival}"
    if comparison.uncertainty.is_certain_for(plan):
        return f"Nothing is uncertain, so only the strength of the search counts: it costs {planned}."
    added, added_to_rival = (each.objective(cvar).value - each.cost for each in (ours, theirs))
    when = "On average" if cvar is None else f"In the worst {percent(cvar)} of outcomes"
    effect = f"{when}, the uncertainty {_effects(roughly(added), roughly(added_to_rival))}."
    if added_to_rival - added > theirs.cost - ours.cost:
        return f"It stands up better to the uncertainty. If all goes to plan it costs {planned}. {effect}"
    return f"It is the cheaper plan to begin with. If all goes to plan it costs {planned}. {effect}"


def _effects(ours: float, theirs: float) -> str:
    if min(ours, theirs) < 0:
        return f"changes its cost by {number(ours)}, and the other's by {number(theirs)}"
    return f"adds {number(ours)} to it, and {number(theirs)} to the other"

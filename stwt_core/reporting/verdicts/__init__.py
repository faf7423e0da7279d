"""The answer in a sentence. All are plain text, which may hold users' names.

A headline names the order that it describes, calls a tie a tie, and names the jobs that are given up.
"""

from stwt_core.reporting.verdicts.basis import budget_note, promise_note, stopped_note
from stwt_core.reporting.verdicts.jobs import (
    AT_RISK,
    cost_parts,
    could_charge_by_the_day,
    crew_verdict,
    data_verdict,
    given_up_note,
    jobs_at_risk,
    savings_verdict,
    schedule_verdict,
)
from stwt_core.reporting.verdicts.orders import (
    change_verdict,
    comparison_caveats,
    comparison_headline,
    comparison_verdict,
    nothing_at_stake,
    rivals_note,
    shown_verdict,
)
from stwt_core.reporting.verdicts.phrases import aim_text
from stwt_core.reporting.verdicts.reasons import reason_for
from stwt_core.reporting.verdicts.robustness import (
    regret_verdict,
    stability_verdict,
    stress_verdict,
    sweep_verdict,
    undefined_note,
)

__all__ = [
    "AT_RISK",
    "aim_text",
    "budget_note",
    "change_verdict",
    "comparison_caveats",
    "comparison_headline",
    "comparison_verdict",
    "cost_parts",
    "could_charge_by_the_day",
    "crew_verdict",
    "data_verdict",
    "given_up_note",
    "jobs_at_risk",
    "nothing_at_stake",
    "promise_note",
    "reason_for",
    "regret_verdict",
    "rivals_note",
    "savings_verdict",
    "schedule_verdict",
    "shown_verdict",
    "stability_verdict",
    "stopped_note",
    "stress_verdict",
    "sweep_verdict",
    "undefined_note",
]

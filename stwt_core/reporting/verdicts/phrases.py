"""What all verdicts share: names, lists and figures."""

from collections.abc import Iterable, Sequence

from stwt_core.model.instance import Instance
from stwt_core.reporting.gaps import is_negligible
from stwt_core.reporting.wording import cost_word, money, number, percent, time_unit
from stwt_core.search.algorithms import LISTED, OWN, PUBLISHED, label_of
from stwt_core.simulation.estimates import Estimate

STOPPED = "Stopped early."
_MOST_NAMED = 5


def sentences(*parts: str) -> str:
    """The parts that are not empty, as one text that begins with a capital."""
    return " ".join(part[0].upper() + part[1:] for part in parts if part)


def stopped_mark(stopped: bool) -> str:
    """What a verdict begins with, if its work was `stopped`."""
    return STOPPED if stopped else ""


def listing(names: Sequence[str], most: int = _MOST_NAMED, between: str = ", ") -> str:
    """Such as "A, B and C", or "A, B and 7 more"."""
    *head, last = names if len(names) <= most + 1 else [*names[:most], f"{len(names) - most:,} more"]
    return f"{between.join(head)} and {last}" if head else last


def job_text(plan: Instance, job: int) -> str:
    """A job's name within a sentence, where a bare number would read as a count."""
    name = plan.jobs[job]
    return f"job {name}" if name.isdecimal() else name


def labels(names: Iterable[str]) -> str:
    """All these algorithms' labels, as a list in words."""
    every = [label_of(name) for name in names]
    return listing(every, len(every))


def order_text(name: str) -> str:
    """The order called `name` within a sentence, such as "the NEH sequence"."""
    return {LISTED: "the sequence as listed", OWN: "your sequence", PUBLISHED: "the published sequence"}.get(
        name, f"the {label_of(name)} sequence"
    )


def time_text(time: float, plan: Instance) -> str:
    """Such as "3 days" or "1 day"."""
    figure, unit = number(time), time_unit(plan)
    is_one = figure == "1" and unit.endswith(("minutes", "hours", "shifts", "days", "weeks", "months", "units"))
    return f"{figure} {unit[:-1] if is_one else unit}"


def aim_text(cvar: float | None, plan: Instance | None = None) -> str:
    """What is minimised, such as "expected penalty"."""
    word = "penalty" if plan is None else cost_word(plan)
    return f"expected {word}" if cvar is None else f"mean {word} in the worst {percent(cvar)} of outcomes"


def only_as_sampled(gap: Estimate, plan: Instance, cost: float = 0.0) -> str:
    """What to add where a gap of 0 is called equal, though more scenarios might show one."""
    return "" if is_negligible(gap.high - gap.low, plan, cost) else " in these scenarios"


def cost_text(cost: Estimate, plan: Instance) -> str:
    """The figure alone, unless it is 0 only because no loss was sampled."""
    return money(cost if cost.value == 0 and not is_negligible(cost.high, plan) else cost.value, plan)

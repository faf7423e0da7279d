"""Numbers, money and times as people read them."""

import math
from datetime import date

import numpy as np
from numpy.typing import ArrayLike

from stwt_core.model.instance import Instance
from stwt_core.model.uncertainty import Uncertainty
from stwt_core.reporting.moments import shown_moments
from stwt_core.simulation.estimates import Estimate

ROUNDING = 1e-8  # an amount below this is what is left of a sum that should be 0


def number(value: float) -> str:
    """About four significant digits, with thousands marked."""
    size = abs(value)
    if math.isnan(value):
        return "–"
    if size >= 1e12 or 0 < size < 1:
        return f"{value:.3g}"
    if size >= 1000:
        return _fixed(value, 0)
    return _fixed(value, 1 if size >= 10 else 2)


def roughly(value: float) -> float:
    """A simulated amount for a sentence: from 100 on, its decimals are noise."""
    return float(round(value)) if abs(value) >= 100 else value


def as_read(value: float) -> float:
    """The value that `number` shows, without what is left of a sum that should be 0."""
    if not math.isfinite(value):
        return value
    return float(number(value).replace(",", "")) if abs(value) >= ROUNDING else 0.0


def with_interval(estimate: Estimate) -> str:
    """Such as "120 ± 3", or "99 (97 to 100)" where the interval is lopsided. A missing end is named."""
    value, low, high = estimate
    if math.isfinite(value) and (missing := missing_bound(estimate)):
        known = ""
        if math.isfinite(low):
            known = f"at least {number(low)}, "
        elif math.isfinite(high):
            known = f"at most {number(high)}, "
        return f"{number(value)} ({known}{missing})"
    if value == 0 and max(-low, high) < ROUNDING:
        return "0"
    if not high > low:
        return number(value)
    margin = (high - low) / 2
    decimals = max(0, -math.floor(math.log10(margin))) + (1 <= margin < 10)

    def text(figure: float) -> str:
        return number(figure) if decimals > 4 or abs(figure) >= 1e12 else _fixed(figure, decimals)

    if text(low) == text(high) and margin < 1e-6 * abs(value):
        return text(value)
    if math.isclose(value - low, high - value, rel_tol=0.3):
        return f"{text(value)} ± {text(float(f'{margin:.2g}'))}"
    return f"{text(value)} ({text(low)} to {text(high)})"


def missing_bound(estimate: Estimate) -> str:
    """What the sample is too small to give, or "" if the interval has both ends."""
    if math.isfinite(estimate.low):
        return "" if math.isfinite(estimate.high) else "no upper bound"
    return "no lower bound" if math.isfinite(estimate.high) else "no interval"


def _fixed(value: float, decimals: int) -> str:
    text = f"{round(value, decimals) + 0.0:,.{decimals}f}"
    return text.rstrip("0").rstrip(".") if "." in text else text


def more_or_less(difference: float) -> str:
    """The word for the sign of `difference`."""
    return "less" if difference < 0 else "more"


def percent(share: float) -> str:
    """0.125 as "12.5%". A share below 1% keeps two digits."""
    return f"{number(float(f'{100 * share:.2g}') if abs(share) < 0.01 else round(100 * share, 1))}%"


def counted(count: int, noun: str, plural: str = "") -> str:
    """Such as "1 job" or "1,200 jobs". Give the `plural` if it is not the noun with an s."""
    return f"{count:,} {noun if count == 1 else plural or noun + 's'}"


def cost_word(plan: Instance) -> str:
    """With an overhead, what an order costs is more than its penalties."""
    return "cost" if plan.overhead else "penalty"


def money_unit(instance: Instance) -> str:
    """The plan's currency, or "points"."""
    return instance.currency or "points"


def time_unit(instance: Instance) -> str:
    """The unit of a duration, in the plural, such as "working days"."""
    return f"working {instance.time_unit}" if instance.calendar else instance.time_unit or "time units"


def rate_unit(instance: Instance) -> str:
    """What a penalty's rate is paid for."""
    return "calendar day" if instance.calendar_rates else time_unit(instance).removesuffix("s")


def money(amount: float | Estimate, instance: Instance) -> str:
    """An amount with its unit, and an estimate with its interval too."""
    figure = with_interval(amount) if isinstance(amount, Estimate) else number(amount)
    return "1 point" if figure == "1" and not instance.currency else f"{figure} {money_unit(instance)}"


def real_dates(instance: Instance, times: ArrayLike, *, day_end: bool = True) -> list[date | None] | None:
    """Working times as dates, with the hour if the plan counts in hours or minutes.

    None if there is no calendar, or a time lies beyond it.
    """
    if instance.calendar is None:
        return None
    stamps = instance.calendar.stamps_of(times, day_end=day_end)
    return shown_moments(instance, stamps, ends=day_end) if (np.isnan(stamps) == np.isnan(times)).all() else None


def dates_at(instance: Instance, times: ArrayLike, stamps: ArrayLike, *, ends: bool = True) -> list[date | None] | None:
    """`real_dates` where the stamps are known."""
    if instance.calendar is None or (np.isnan(stamps) > np.isnan(times)).any():
        return None
    return shown_moments(instance, stamps, ends=ends)


def date_text(moment: date) -> str:
    """Such as "5 Apr 2027", with the time if it has one."""
    return f"{moment.day} {moment:%b %Y %H:%M}" if hasattr(moment, "hour") else f"{moment.day} {moment:%b %Y}"


def moments_text(
    instance: Instance, times: ArrayLike, stamps: ArrayLike | None = None, *, day_end: bool = True
) -> list[str]:
    """Each time as a date if there is a calendar, else as a number."""
    if stamps is None:
        dates = real_dates(instance, times, day_end=day_end)
    else:
        dates = dates_at(instance, times, stamps, ends=day_end)
    if dates is None:
        return [number(value) for value in np.asarray(times, dtype=np.float64).tolist()]
    return [date_text(moment) if moment else "–" for moment in dates]


def describe_uncertainty(uncertainty: Uncertainty, instance: Instance) -> str:
    """What varies and by how much, as a clause without a capital or a full stop."""
    if uncertainty.is_certain_for(instance):
        return "nothing is uncertain"
    by_times, parts = uncertainty.case.random_times, [_describe_spread(uncertainty, instance)]
    if by_times and instance.has_own_spreads:
        count = int(np.isfinite(instance.spreads + instance.times).sum())
        parts.append(f"{counted(count, 'operation has its', 'operations have their')} own spread")
        if count == np.isfinite(instance.times).sum() and uncertainty.case.parameter == "alpha":
            shares = instance.spreads[np.isfinite(instance.times)] * uncertainty.alpha / Uncertainty().alpha
            within = " to ".join(dict.fromkeys(f"±{percent(share)}" for share in (shares.min(), shares.max())))
            parts = [f"each duration varies by its own spread, {within}, which the slider scales"]
    if by_times and instance.has_setbacks:
        parts.append("setbacks may add to them")
    if uncertainty.has_both:
        parts.append(f"each due date varies by ±{percent(uncertainty.c)}")
    if uncertainty.shared_luck:
        parts.append(f"{percent(uncertainty.shared_luck)} of the luck is shared")
    return "; ".join(parts)


def _describe_spread(uncertainty: Uncertainty, instance: Instance) -> str:
    """The spread in percent. An Erlang spread depends on the value, so a typical one stands for all."""
    what = "duration" if uncertainty.case.random_times else "due date"
    scaled = f", scaled by {uncertainty.scale:g}" if uncertainty.scale != 1 else ""
    if uncertainty.kind == "history" and uncertainty.history:
        return f"durations vary as in {counted(uncertainty.history.records, 'record')}{scaled}"
    if uncertainty.kind == "three-point":
        without = int((np.isnan(np.fmax(instance.optimistic, instance.pessimistic)) & (instance.time_left > 0)).sum())
        text = f"durations vary within their ranges ({'triangular' if uncertainty.triangular else 'Beta-PERT'}){scaled}"
        if without:
            text += f"; the {without:,} without one vary by ±{percent(uncertainty.alpha * uncertainty.scale)}"
        return text
    if not uncertainty.case.erlang:
        return f"each {what} varies by ±{percent(uncertainty.spread)} (one standard deviation)"
    typical = uncertainty.typical_value(instance)
    share = float(uncertainty.deviation(typical)) / typical
    example = f"a typical {what} of {number(typical)} {time_unit(instance)}"
    return f"{example} varies by ±{percent(share)} (λ = {number(uncertainty.lam)})"


def unused_spreads(uncertainty: Uncertainty, instance: Instance) -> list[str]:
    """What the plan says of its durations that this uncertainty does not use."""
    has_ranges = not np.isnan([instance.optimistic, instance.pessimistic]).all()
    has_own = instance.has_own_spreads or instance.has_setbacks
    notes = []
    if has_ranges and uncertainty.kind != "three-point":
        notes.append("The plan's optimistic and pessimistic times count only under three-point.")
    if has_own and not uncertainty.case.random_times:
        notes.append("The plan's own spreads and setbacks count only where durations are uncertain.")
    if uncertainty.kind == "history" and uncertainty.history and (lost := uncertainty.history.stages_not_in(instance)):
        notes.append(f"What was learned for {', '.join(lost)} is not used: the plan has no such stage.")
    return notes

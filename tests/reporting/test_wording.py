"""Numbers, money and times as people read them."""

from datetime import date, datetime
from math import inf, nan

import pytest

from stwt_core import Calendar, Instance, Uncertainty
from stwt_core.reporting import wording
from stwt_core.runtime.running import duration
from stwt_core.simulation.estimates import Estimate
from tests.reporting.shop import DATED, PLAN

BARE = Instance([[1]])
HOURLY = PLAN.replace(calendar=Calendar(date(2027, 3, 1), "hours"))


def test_numbers():
    texts = {0: "0", 0.012345: "0.0123", 1.2345: "1.23", 9.5: "9.5", 12.345: "12.3", 100: "100", 999.44: "999.4"}
    texts |= {1234.56: "1,235", -1234.56: "-1,235", -0.5678: "-0.568", 5e11: "500,000,000,000", 1.234e12: "1.23e+12"}
    assert {value: wording.number(value) for value in texts} == texts
    assert wording.number(nan) == "–"


@pytest.mark.parametrize(
    ("estimate", "text"),
    [
        ((120.44, 117.2, 123.68), "120.4 ± 3.2"),
        ((120.44, 100, 140.88), "120 ± 20"),
        ((12345, 11111, 13579), "12,345 ± 1,200"),
        ((0.1234, 0.1034, 0.1434), "0.12 ± 0.02"),
        ((-5.9, -9.2, -2.6), "-5.9 ± 3.3"),
        ((-0.01, -3.01, 2.99), "0 ± 3"),
        ((2e-6, 1e-6, 3e-6), "2e-06 ± 1e-06"),
        ((2e12, 1e12, 3e12), "2e+12 ± 1e+12"),
        ((50, 41, 61), "50 ± 10"),
        ((50, 42, 62), "50 (42 to 62)"),
        ((0, 0, 3.7), "0 (0 to 3.7)"),
        ((7.125, 7.125, 7.125), "7.12"),
        ((1000, 1000 - 4e-9, 1000), "1,000"),
        ((8, 5, inf), "8 (at least 5, no upper bound)"),
        ((8, 5, nan), "8 (at least 5, no upper bound)"),
        ((8, -inf, 9), "8 (at most 9, no lower bound)"),
        ((8, nan, nan), "8 (no interval)"),
        ((8, -inf, inf), "8 (no interval)"),
        ((nan, nan, nan), "–"),
    ],
)
def test_intervals(estimate, text):
    assert wording.with_interval(Estimate(*estimate)) == text


def test_shares_directions_and_counts():
    texts = {
        0: "0%",
        0.000123: "0.012%",
        0.00567: "0.57%",
        0.01234: "1.2%",
        0.9: "90%",
        -0.4567: "-45.7%",
        25: "2,500%",
    }
    assert {share: wording.percent(share) for share in texts} == texts
    assert [wording.more_or_less(gap) for gap in (-0.1, 0.1)] == ["less", "more"]
    assert [wording.counted(count, "job") for count in (0, 1, 2000)] == ["0 jobs", "1 job", "2,000 jobs"]
    assert [wording.counted(count, "copy", "copies") for count in (1, 2)] == ["1 copy", "2 copies"]


def test_durations():
    texts = {0.01: "1 s", 12.6: "13 s", 89: "89 s", 90: "2 min", 7140: "119 min", 7200: "2.0 h", 9000: "2.5 h"}
    assert {seconds: duration(seconds) for seconds in texts} == texts


def test_units():
    assert [wording.time_unit(plan) for plan in (BARE, PLAN, HOURLY)] == ["time units", "days", "working hours"]
    assert wording.money(1234.5678, BARE) == "1,235 points"
    assert wording.money(Estimate(120, 117, 123), PLAN) == "120 ± 3 EUR"


def test_working_times_as_dates():
    # Five working days from Monday 1 March end on Friday the 5th; what follows starts on Monday the 8th.
    assert wording.real_dates(DATED, [5, nan, 0.5]) == [date(2027, 3, 5), None, date(2027, 3, 1)]
    assert wording.real_dates(DATED, [5], day_end=False) == [date(2027, 3, 8)]
    assert wording.real_dates(HOURLY, [9.5]) == [datetime(2027, 3, 2, 9, 30)]
    assert wording.real_dates(PLAN, [5]) is None
    assert wording.moments_text(DATED, [5, nan]) == ["5 Mar 2027", "–"]
    assert wording.moments_text(HOURLY, [8]) == ["1 Mar 2027 16:00"]
    assert wording.moments_text(HOURLY, [8], day_end=False) == ["2 Mar 2027 08:00"]
    assert wording.moments_text(PLAN, [1234.6, nan]) == ["1,235", "–"]
    assert wording.moments_text(DATED, [5, 1e9]) == ["5", "1,000,000,000"]


@pytest.mark.parametrize(
    ("uncertainty", "text"),
    [
        (Uncertainty(alpha=0), "nothing is uncertain"),
        (Uncertainty(alpha=0.25), "each duration varies by ±25% (one standard deviation)"),
        (Uncertainty("normal-due", c=0.05), "each due date varies by ±5% (one standard deviation)"),
        # The medians are 10 and 32, and the share is 1 / √(median · λ).
        (Uncertainty("erlang-times", lam=2.5), "a typical duration of 10 days varies by ±20% (λ = 2.5)"),
        (Uncertainty("erlang-due", lam=2), "a typical due date of 32 days varies by ±12.5% (λ = 2)"),
    ],
)
def test_an_uncertainty_in_words(uncertainty, text):
    assert wording.describe_uncertainty(uncertainty, PLAN) == text

"""Re-planning, quoting, and the lists that crews get."""

import io
from datetime import date

import pytest
from python_calamine import CalamineWorkbook
from scipy import stats

from stwt_core import Calendar, InputError, Instance, Published, Uncertainty, quote, replan, schedule_risk
from stwt_core.reporting import week
from stwt_core.reporting.exports.crew_sheets import week_html, week_workbook
from stwt_core.reporting.own_words import in_own_words
from stwt_core.reporting.verdicts.week import quote_verdict, replan_verdict

SURE = Uncertainty(alpha=0)
# As listed they end at 2, 4, … 12. F pays 100 unless it goes first, and E 1 unless it is among the first three.
LINE = Instance(
    [[2]] * 6, [99, 99, 99, 99, 6, 2], [1, 1, 1, 1, 1, 100], jobs="ABCDEF", calendar=Calendar(date(2027, 4, 5))
)


def test_a_replan_makes_the_one_move_that_gets_most_of_the_saving():
    found = replan(LINE, "ABCDEF", SURE)
    assert ("".join(LINE.names(found.order)), found.saving.value, found.full_saving) == ("FABCDE", 100, 101)
    assert replan_verdict(found) == "Move 1 job (F): that saves 100 points of expected penalty."
    rows = week.change_table(found, Published.of(found.kept, 0.9), 0.9).to_numpy().tolist()
    # F goes from Tuesday the 20th to Tuesday the 6th. B's two days more run over a weekend.
    assert rows[:2] == [
        ["F", "from 6 to 1", date(2027, 4, 20), date(2027, 4, 6), -14],
        ["B", "", date(2027, 4, 8), date(2027, 4, 12), 4],
    ]


def test_a_replan_keeps_the_sequence_below_the_threshold_and_pins_hold():
    small = replan(LINE, "ABCDEF", SURE, threshold=150)
    assert (small.order, "not above your threshold of 150" in replan_verdict(small)) == (LINE.order(), True)
    pinned = replan(LINE, "ABCDEF", SURE, pinned="AC")
    assert ("".join(LINE.names(pinned.order)), pinned.saving.value) == ("AECBDF", 1)
    with pytest.raises(InputError, match="no job 'Z' to pin"):
        replan(LINE, "ABCDEF", pinned="Z")


def test_a_saving_within_noise_changes_nothing():
    plan = Instance([[10], [10]], [15, 15], [100, 101])
    found = replan(plan, [0, 1], Uncertainty(alpha=0.5), scenarios=50)
    assert (found.order, replan_verdict(found).startswith("Keep the sequence")) == ((0, 1), True)


def test_a_job_added_since_publishing_goes_by_its_due_date():
    assert "".join(LINE.names(Published(tuple("FABGCD")).order_in(LINE))) == "FEABCD"


def test_a_quote_takes_the_earliest_place_that_costs_nothing():
    found = quote(LINE, Instance([[3]], jobs=["New"]), "FEABCD", SURE)
    assert (found.instance.names(found.order)[2], found.promise) == ("New", {"New": 7})
    assert week.place_table(found).iloc[:3, 1:4].to_numpy().tolist() == [
        ["first", date(2027, 4, 7), 101],
        ["after F", date(2027, 4, 9), 1],
        ["after E", date(2027, 4, 13), 0],
    ]
    assert sorted(found.instance.names(found.moved)) == list("ABCD")
    assert quote_verdict(found).startswith(
        "Promise New for 13 Apr 2027, with 90% confidence, if it goes after E. It delays the promise of 4 other jobs"
    )
    assert "adds 101 points" in quote_verdict(found.at(found.places[0]))


def test_a_quoted_promise_is_the_quantile_of_the_finish():
    plan = Instance([[30]], [0], rates=5, frozen=[0])
    found = quote(plan, Instance([[40]], jobs=["New"]), confidence=0.8, scenarios=40_000)
    assert (found.promise["New"], found.moved) == (pytest.approx(stats.norm.ppf(0.8, 70, 10), abs=0.2), [])


def test_a_new_job_is_checked_against_the_plan():
    for new, cause in (
        (Instance([[1]], jobs="A"), "already has a job 'A'"),
        (Instance([[1]], machines=["Saw"]), "no machine 'Saw'"),
    ):
        with pytest.raises(InputError, match=cause):
            quote(LINE, new)


def test_each_crew_gets_its_days():
    plan = Instance(
        [[2, 1], [3.5, 1]],
        [2, 9],
        jobs=["<b>A", "=B"],
        machines=["Dig", "Pour/Set"],
        capacity=[2, 1],
        calendar=Calendar(date(2027, 4, 8)),
    )
    risk = schedule_risk(plan, None, SURE)
    span = date(2027, 4, 9), date(2027, 4, 13)
    lists, promises = week.crew_lists(risk, span), week.promise_table(risk)
    assert [(crew, day.day, job, end, note) for crew, day, job, _, end, note in lists.to_numpy()] == [
        ("Dig · 1", 9, "<b>A", "16:00", "finishes"),
        ("Dig · 2", 9, "=B", "16:00", ""),
        ("Dig · 2", 12, "=B", "16:00", ""),
        ("Dig · 2", 13, "=B", "12:00", "finishes"),
        ("Pour/Set", 12, "<b>A", "16:00", "starts, finishes"),
        ("Pour/Set", 13, "=B", "16:00", "starts"),
    ]
    assert promises.iloc[0].tolist() == ["<b>A", date(2027, 4, 12), date(2027, 4, 9), 3, 0]
    assert "<th>Mon 12 Apr</th><td><b>&lt;b&gt;A</b>" in week_html(plan, span, lists, promises, "")
    book = CalamineWorkbook.from_filelike(io.BytesIO(week_workbook(plan, span, lists, promises, "")))
    assert book.get_sheet_by_name("3 Pour Set").to_python()[-1][1:3] == [date(2027, 4, 13), "=B"]


def test_a_plans_own_words_leave_its_names_alone():
    plan = Instance([[1]], jobs=["Job 7"], words=("item", "items", "trade", "trades"))
    assert in_own_words("A job on 2 machines: Job 7. Jobs", plan) == "An item on 2 trades: Job 7. Items"

"""Penalties by the day, stages, changeovers, holidays and dates, from files."""

from datetime import date, datetime

import numpy as np
import pytest
from hypothesis import given, settings

from stwt_core import Calendar, InputError, StageCalendar, build_schedule, load
from stwt_core.reporting.exports.csv_files import plan_rows
from stwt_core.reporting.exports.line_sheets import line_sheets
from stwt_core.reporting.exports.sheets import write_sheet
from stwt_core.reporting.exports.templates import templates
from tests.plans import lines
from tests.reading.making import book, plan, question, read

APRIL = Calendar(date(2027, 4, 5))
JOBS = "job,family,Cut,Paint,due / A,red,2,4,9 / B,blue,1,2,9"


@pytest.mark.parametrize(
    "header",
    ["rate", "Penalty per day", "LDs/day", "daily penalty", "Kara za dzień", "Strafe pro Tag", "Multa por día"],
)
def test_a_daily_penalty_is_a_rate(header):
    found = plan(f"job,Cut,Weld,due,{header},cap / A,2,4,3,10,25 / B,1,2,7,5,")
    # A ends at 6, 3 late, for min(25, 30). B ends at 8, 1 late, for 5.
    assert (found.machines, build_schedule(found).cost) == (("Cut", "Weld"), 30)


def test_cap_setup_and_finish_are_machines_where_nothing_says_otherwise():
    assert plan("job,Setup,Fill,Cap,Finish,due / A,1,2,3,4,9").machines == ("Setup", "Fill", "Cap", "Finish")


@pytest.mark.parametrize(
    ("header", "per_day", "cost"), [("per day", None, 300), ("per day", "working", 100), ("per working day", None, 100)]
)
def test_in_a_dated_plan_a_day_is_a_calendar_day_unless_told(header, per_day, cost):
    # Six working days end on Monday the 12th, three dates after the Friday.
    found = plan(f"job,Build (h),due,penalty {header} / A,48,2027-04-09,100", calendar=APRIL, per_day=per_day)
    assert build_schedule(found).cost == cost


def test_several_files_make_a_line():
    stages = "stage,machines,wait after / paint,2, / Cut,1,3"
    found = plan("stage,from,to,time / Paint,red,blue,5 / ,blue,red,1", JOBS, stages)
    assert (found.capacity.tolist(), found.waits[0].tolist(), found.overtaking) == ([1, 2], [3, 0], True)
    assert found.changeovers.tolist() == [[[0, 0], [1, 0]], [[0, 5], [1, 0]]]


def test_a_matrix_finds_its_stage_its_unit_and_its_families():
    jobs = "job,Farbe,Cut (h),Paint (h) / A,rot,2,4 / B,blau,1,2"
    matrix = "von \\ nach,blau,rot / blau,0,30 / rot,90,0"
    found = plan(book(Plan=jobs, Wechsel=f"Paint (min) / {matrix}"))
    assert (found.families, found.changeovers[1].tolist()) == (("rot", "blau"), [[0, 1.5], [0.5, 0]])
    asked = question(data := book(Plan=jobs, Wechsel=matrix))
    assert (asked.option, next(iter(asked.choices))) == ("sheets", "Wechsel=changeovers:Cut")
    assert plan(data, sheets={"Wechsel": "changeovers:Cut"}).changeovers[:, 0, 1].tolist() == [90, 0]


def test_a_family_without_changeovers_is_warned_of():
    assert "'blue'" in read(JOBS, "stage,from,to,time / Paint,red,green,5").warnings[0]


@pytest.mark.parametrize(
    ("sheet", "cause"),
    [
        ("stage,machines / Weld,2", "In 'file2': Row 2, column A .* no stage 'Weld'"),
        ("stage,machines / Cut,21", "Row 2, column B .* from 1 to 20"),
        ("stage,machines / Cut,2 / Cut,3", "stands again in row 3"),
        ("stage,from,to,time / Cut,red,blue,1 / Cut,red,blue,2", "different times in rows 2, 3"),
        ("stage,hours / Cut,8 til 4", "The stage 'Cut': hours"),
        ("from,to / 2027-04-09,2027-04-01", "end before they begin"),
    ],
)
def test_a_bad_sheet_names_its_place(sheet, cause):
    with pytest.raises(InputError, match=cause):
        plan(JOBS, sheet, calendar=APRIL)


def test_stages_and_holidays_make_the_calendars():
    stages = (
        "stage,wait after (calendar days),hours,workdays,downtime / Cut,2,,,2027-04-12..2027-04-16 / "
        "Paint,,22-6,Mon-Sat,"
    )
    data = book(
        Plan=JOBS.replace("Cut,Paint", "Cut (h),Paint (h)"), Stages=stages, Holidays="from,to / 2027-04-06,2027-04-07"
    )
    assert question(data).option == "calendar"
    found = plan(data, calendar=APRIL)
    assert (found.waits[0].tolist(), found.calendar_waits) == ([48, 0], (True, False))
    assert found.calendar.holidays == ((date(2027, 4, 6), date(2027, 4, 7)),)
    away = StageCalendar(downtime=((date(2027, 4, 12), date(2027, 4, 16)),))
    assert found.stage_calendars == (away, StageCalendar((22, 6), range(6)))


@pytest.mark.parametrize(
    ("cells", "hours", "due"),
    [
        (("2027-04-06T00:00:00", "2027-04-06T12:00:00"), (8, 16), [8, 12]),
        (("2027-04-06 00:00", "2027-04-07 00:00"), (8, 16), [16, 24]),  # no cell has a time of day
        (("2027-04-05 24:00", "2027-04-06 01:00"), (0, 24), [24, 25]),
        (("2027-04-06 05:00", "2027-04-07 02:00"), (22, 6), [7, 12]),
        (("2027-04-05 13:30", "2027-04-06"), ((7.5, 12), (12.5, 17.5)), [5.5, 19]),
        (("46483", "46490"), (8, 16), [16, 56]),
        (("2027-04-06", "1970-01-01"), (8, 16), [16, np.nan]),
        (("2027-04-06", "0000-00-00"), (8, 16), [16, np.nan]),
        (("6. April 2027", "7 de abril de 2027"), (8, 16), [16, 24]),
    ],
)
def test_dates(cells, hours, due):
    found = plan("job,Cut (h),due / A,1,{} / B,1,{}".format(*cells), calendar=Calendar(APRIL.start, hours=hours))
    np.testing.assert_array_equal(found.due[:, 0], due)


def test_midnight_in_a_workbook_goes_by_the_cells_format():
    def dates(made, sheet):
        for row, hour in ((1, 0), (2, 12)):
            sheet.write(row, 2, datetime(2027, 4, 6, hour), made.add_format({"num_format": "dd/mm/yyyy hh:mm"}))

    assert plan(book(dates, Plan="job,Cut (h),due / A,1 / B,1"), calendar=APRIL).due[:, 0].tolist() == [8, 12]


def test_an_offset_is_not_dropped_in_silence():
    assert "+02:00" in read("job,Cut,due / A,1,2027-04-06T10:00+02:00", calendar=APRIL).warnings[0]


def through_a_workbook(original):
    def sheets(made):
        for name, sheet in ({"Data": plan_rows(original, dated=True)} | line_sheets(original)).items():
            write_sheet(made, name, [], *sheet, exact=True)

    return plan(book(sheets))


@settings(max_examples=25)
@given(lines(6))
def test_a_line_survives_a_workbook(original):
    changeovers = original.changeovers if original.has_changeovers else None
    original = original.replace(frozen=(), changeovers=changeovers)
    assert through_a_workbook(original).digest == original.digest


@pytest.mark.parametrize("name", ["housing", "coating", "template"])
def test_a_dated_line_survives_a_workbook(name):
    original = plan(templates()["whole-line.xlsx"][1]) if name == "template" else load(name)
    again = through_a_workbook(original)
    assert (again.digest, again.calendar, again.labels) == (original.digest, original.calendar, original.labels)


def test_the_template_is_read_whole_and_without_doubt():
    reading = read(templates()["whole-line.xlsx"][1])
    found = reading.instance
    assert (reading.warnings, found.capacity.tolist(), found.changeovers[1].max()) == ((), [2, 1, 1], 0.75)
    assert (found.calendar.hours, found.stage_calendars[2].hours, found.currency) == (
        ((7, 12), (12.5, 15.5)),
        (0, 24),
        "EUR",
    )

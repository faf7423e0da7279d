"""Records of past work: their columns, units and stages."""

import numpy as np
import pytest

from stwt_core import InputError, Instance, Records, read_history
from stwt_core.model.stage_names import matched_stages
from stwt_core.reading.notes import Caution
from stwt_core.reading.record_columns import RecordColumns
from stwt_core.reading.records import read_records


def read(text, stages=(), **columns):
    return read_records(("past.csv", text.encode()), given=RecordColumns(**columns), stages=stages)


def doubts(notes):
    return [note for note in notes if isinstance(note, Caution)]


@pytest.mark.parametrize(
    "header",
    [
        "Planned qty,Actual qty,Planned hours,Actual hours",
        "Planned output,Actual output,Planned,Actual",
        "Plan batches,Actual batches,Estimated time,Actual time",
        "Soll Menge,Ist Menge,Soll Zeit,Ist Zeit",
        "Planned cost,Actual cost,Est. (min),Booked (min)",
    ],
)
def test_times_are_told_from_other_planned_figures(header):
    records, notes = read(f"{header}\n40,40,4,5\n10,10,8,6\n")
    assert (records.ratios.tolist(), doubts(notes)) == ([1.25, 0.75], [])
    *_, planned, actual = header.split(",")
    assert f"planned times from '{planned}'" in notes[0]
    assert f"actual times from '{actual}'" in notes[0]


def test_quantities_alone_are_no_times_unless_the_user_says_so():
    text = "Planned qty,Actual qty\n4,5\n"
    with pytest.raises(InputError, match="not clear which columns hold"):
        read(text)
    assert read(text, planned="Planned qty", actual="Actual qty")[0].ratios.tolist() == [1.25]
    with pytest.raises(InputError, match="no column 'Norm'; they have 'Planned qty', 'Actual qty'"):
        read(text, planned="Norm")
    with pytest.raises(InputError, match="cannot be both"):
        read(text, planned="Actual qty", actual="Actual qty")


def test_a_doubtful_choice_of_columns_is_a_warning():
    records, notes = read("Planned setup h,Planned run h,Actual setup h,Actual run h\n1,4,2,5\n")
    assert records.ratios.tolist() == [1.25]
    assert doubts(notes) == [
        "'Planned run h' and 'Actual run h' were taken for the times. "
        "They might also be 'Planned setup h', 'Actual setup h'."
    ]
    assert "do not say so" in doubts(read("Planned metres,Actual metres\n4,5\n")[1])[0]


def test_an_actual_of_0_is_work_that_was_not_booked():
    records, notes = read("planned,actual\n4,5\n4,0\n4,\n0,3\n2,3\n")
    assert records.ratios.tolist() == [1.25, 1.5]
    assert "Left out as not done or not booked, with an actual of 0: row 3." in notes
    assert "Left out, for lack of a planned or an actual time: rows 4, 5." in notes
    booked_at_once = Instance([[4], [2]], as_of=9, actual_start=[[0], [5]], actual_finish=[[5], [5]])
    assert Records.finished_in(booked_at_once).ratios.tolist() == [1.25]


@pytest.mark.parametrize(
    ("text", "given", "ratio"),
    [
        ("Planned days,Actual hours\n2,18\n", {"hours_a_day": 7.5}, 1.2),
        ("Planned man-days,Actual hours\n2,18\n", {"hours_a_day": 10}, 0.9),
        ("planned,actual\n2 d,18:00\n", {"hours_a_day": 8}, 1.125),
        ("planned,actual\n2,18\n", {"planned_unit": "days", "actual_unit": "hours", "hours_a_day": 6}, 1.5),
        ("Planned hours,Actual minutes\n2,150\n", {}, 1.25),
        ("Planned hours,Actual hours\n2,150\n", {"actual_unit": "minutes"}, 1.25),
        ("Planned weeks,Actual days\n2,12\n", {}, 1.2),
        ("Planned weeks,Actual seconds\n1,180000\n", {"hours_a_day": 8}, 1.25),
    ],
)
def test_units_are_converted(text, given, ratio, tmp_path):
    (path := tmp_path / "past.csv").write_text(text)
    assert read_history(path, **given).ratios.tolist() == [ratio]
    assert doubts(read(text, **given)[1]) == []


def test_a_unit_is_never_guessed_in_silence():
    with pytest.raises(InputError, match=r"in hours and days\. Say how many hours a working day has"):
        read("Planned days,Actual hours\n2,18\n")
    with pytest.raises(InputError, match="some have no unit"):
        read("planned,actual\n2 d,18\n3 h,4\n", hours_a_day=8)
    assert doubts(read("planned,Actual hours\n2,17\n")[1]) == [
        "Times without a unit were taken to be in hours, like the others.",
        "Work typically took 8.5 times its plan. Check the two columns, and their units.",
    ]
    assert "0.12 times" in doubts(read("planned,actual\n17,2\n")[1])[0]


@pytest.mark.parametrize(("cell", "fault"), [("soon", "not a length"), ("£4", "not a length"), ("-2", "not from 0")])
def test_a_bad_time_is_named_with_its_place(cell, fault):
    with pytest.raises(InputError, match=rf"Row 3, column B \(actual\): '{cell}' is {fault}"):
        read(f"planned,actual\n4,5\n4,{cell}\n")


@pytest.mark.parametrize(
    ("header", "stages", "wanted"),
    [
        ("Operation no,Machine,Task", (), ["Saw", "Lathe"]),
        ("Operation no,Where,Operation", (), ["Cut", "Turn"]),
        ("Operation no,Machine,Task", ("Cut", "Turn"), ["Cut", "Turn"]),
        ("Operation no,Where,What", (), ["", ""]),
        ("Machine,Where,What", (), ["10", "20"]),
    ],
)
def test_the_stage_is_the_column_that_names_machines(header, stages, wanted):
    records, _ = read(f"{header},planned,actual\n10,Saw,Cut,4,5\n20,Lathe,Turn,4,5\n", stages)
    assert records.stages.tolist() == wanted


def test_stages_are_matched_by_their_stems_and_only_where_one_fits():
    plan = ["Cut", "Weld", "Assembly", "Mill 1", "Mill 2", "Press", "Saw", "Paint", "Painting"]
    wanted = {
        "Cutting": "Cut",
        " WELDERS": "Weld",
        "Assemble": "Assembly",
        "Milling 2": "Mill 2",
        "Saw 2": "Saw",
        "Pressing": "Press",
        "painting": "Painting",
        **dict.fromkeys(["Mill", "Mill 3", "Pressure test", "Band saw", "Painter", "?"]),
    }
    assert matched_stages([*wanted, ""], plan) == wanted


def test_decimal_commas_and_repeated_headings():
    records, notes = read("Project;Trade;Planned;Actual;Trade\nA;Dig;1,5;3;x\nTotal;;1,5;3;\n")
    assert (records.ratios.tolist(), records.stages.tolist(), records.projects.tolist()) == ([2], ["Dig"], ["A"])
    assert "Not used: 'Trade (column E)'." in notes
    assert np.array_equal(records.planned, [1.5])


def test_a_column_that_the_user_names_goes_before_one_whose_heading_fits():
    records, notes = read("Planned,Actual,Norm,Clocked\n4,5,10,30\n", planned="Norm", actual="Clocked")
    assert records.ratios.tolist() == [3]
    assert notes[:2] == [
        "Used: planned times from 'Norm', actual times from 'Clocked'.",
        "Not used: 'Planned', 'Actual'.",
    ]

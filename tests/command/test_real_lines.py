"""The command on real lines, calendars and recipes."""

from pathlib import Path

import numpy as np
import pytest


def test_calendar_flags_convert_a_unit_and_never_relabel_it(stwt):
    hours, dated = stwt("inspect workshop --json"), stwt("inspect workshop --start-date 2027-04-05 --json")
    assert (dated["time_unit"], dated["times"]) == ("hours", hours["times"])
    days = stwt("inspect workshop --start-date 2027-04-05 --time-unit days --hours 6-10,11-17 --json")
    np.testing.assert_allclose(10 * np.array(days["times"], float), np.array(hours["times"], float))
    assert stwt("inspect workshop --time-unit minutes --json")["times"][0][0] == 60 * hours["times"][0][0]


def test_calendar_flags_change_a_project_and_its_dates_stay(stwt):
    Path("plan.csv").write_text("job,Cut (h),due,penalty per day\nA,12,2027-04-06,10")
    stwt("inspect plan.csv --start-date 2027-04-05 --save saved.json")
    assert stwt("evaluate saved.json --json")["finish_dates"] == ["2027-04-06T12:00:00"]
    later = stwt("evaluate saved.json --hours 22-6 --holidays 2027-04-06..2027-04-08 --json")
    assert (later["finish"], later["finish_dates"], later["cost"]) == ([12], ["2027-04-10T02:00:00"], 40)
    assert stwt("evaluate saved.json --holidays 2027-04-06 --per-day working --overhead 1 --json")["cost"] == 5 + 12


def test_next_weeks_export_opens_by_the_recipe(stwt):
    Path("week1.csv").write_text(
        "job,colour,Cut,Hinta,Paint,due,priority\nA,red,1,900,2,2027-04-09,1\nB,blue,1,700,2,2027-04-09,3"
    )
    Path("stages.csv").write_text("stage,machines,wait after\nCut,2,1")
    Path("changes.csv").write_text("stage,from,to,time\nPaint,red,blue,4")
    Path("week2.csv").write_text(
        "job,colour,Cut,Hinta,Paint,due,priority\nC,blue,1,800,2,2027-04-16,2\nD,red,1,950,2,2027-04-12,1"
    )
    status, _, asked = stwt("inspect week1.csv")
    assert (status, "--role Hinta=ignore" in asked) == (2, True)
    stwt(
        "inspect week1.csv stages.csv changes.csv --role Hinta=ignore --priority low-first "
        "--start-date 2027-04-05 --overhead 3 --save saved.json"
    )
    found = stwt("inspect week2.csv --recipe saved.json --json")
    assert (found["jobs"], found["due"], found["weights"]) == (
        ["C", "D"],
        [[None, 10], [None, 6]],
        [[None, 1], [None, 2]],
    )
    assert (found["capacity"], found["waits"][0], found["overhead"], found["changeovers"][1]) == (
        [2, 1],
        [1, 0],
        3,
        [[0, 0], [4, 0]],
    )


def test_a_warning_is_printed_and_stays_in_the_report(stwt):
    Path("plan.csv").write_text("job,qty,Cut,due\nA,5,4,9\nB,2,1,3")
    assert "Warning: The quantities" in stwt("compare plan.csv --iterations 1 --report report.html")[2]
    assert "Warning: The quantities" in Path("report.html").read_text("utf-8")


@pytest.mark.parametrize("example", ["housing", "coating"])
def test_no_job_of_the_new_examples_is_given_up(stwt, example):
    verdict = stwt(f"compare {example} --json")["verdict"]
    assert ("gives up" in verdict, "on earliest due date first" in verdict) == (False, True)


def test_progress_replan_and_quote(stwt):
    rows = [
        "job,machine,time,due,weight,actual start,actual finish,remaining",
        "A,Dig,3,2,10,0,3,",
        "B,Dig,4,20,1,,,",
        "C,Dig,2,7,40,,,",
    ]
    Path("plan.csv").write_text("\n".join(rows))
    Path("new.csv").write_text("job,Dig,due\nD,1,8")
    assert "Give --as-of" in stwt("evaluate plan.csv")[2]
    found = stwt("evaluate plan.csv --as-of 5 --json")
    assert (found["finish"], found["cost"], found["sunk_cost"]) == ([3, 9, 11], 50, 10)
    assert stwt("replan plan.csv --as-of 5 --alpha 0 --json")["order"] == ["A", "C", "B"]
    found = stwt("quote plan.csv --as-of 5 --alpha 0 --add new.csv --order A,C,B --confidence 0.9 --json")
    assert (found["order"], found["promise"], found["moved"]) == (
        list("ACDB"),
        {"D": 8},
        [{"job": "B", "before": 11, "after": 12}],
    )

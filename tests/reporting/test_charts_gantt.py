"""The Gantt chart's bars, marks and axes. `shop` works the figures out."""

import re

import numpy as np
import pytest

from stwt_core import Instance, Uncertainty, schedule_risk
from stwt_core.reporting.charts.gantt import gantt_chart, jobs_that_fit, reading_note, time_span
from tests.reporting import shop
from tests.reporting.shop import DATED, FINISH, LATE, PLAN

CERTAIN = Uncertainty(alpha=0)
RISKS = 100 * np.append(LATE[0], LATE)  # C on Saw has no due date, and shows C's risk


def figures_in(text):
    return [float(figure) for figure in re.findall(r"\d+\.?\d*", text.split("<br>")[-1])]


@pytest.mark.parametrize(
    ("by", "rows", "names", "labels"),
    [
        ("job", [0, 0, 1, 1, 2], ("C", "A", "B"), ("1 Saw", "2", "1 Saw", "2 Paint", "1 Saw")),
        ("machine", [0, 1, 0, 1, 0], ("Saw", "Paint"), ("C", "C", "A", "A", "B")),
    ],
)
def test_bars_and_due_marks(by, rows, names, labels):
    chart = gantt_chart(shop.risk(), by)
    bars, marks, *_ = chart.data
    assert (list(bars.base), list(bars.x), list(bars.y)) == ([0, 10, 10, 30, 30], [10, 2, 20, 4, 30], rows)
    assert (bars.orientation, chart.layout.barmode, tuple(bars.text)) == ("h", "overlay", labels)
    axis = chart.layout.yaxis
    assert (list(axis.tickvals), axis.ticktext) == (list(range(len(names))), names)
    assert axis.range[0] > len(names) - 1 > 0 > axis.range[1]  # the first row is on top
    assert [text.split("<br>Chance of being late: ")[0] for text in bars.hovertext] == [
        "C, Saw<br>0 to 10",
        "C, Paint<br>10 to 12",
        "A, Saw<br>10 to 30",
        "A, Paint<br>30 to 34",
        "B, Saw<br>30 to 60",
    ]
    assert [figures_in(text)[0] for text in bars.hovertext] == pytest.approx(RISKS, abs=0.7)
    assert (marks.name, marks.showlegend, list(marks.x)) == ("Due date", True, [13, 29, 35, 57])
    assert marks.y == pytest.approx(np.array(rows[1:]) - 0.36)
    assert marks.hovertext == ("C, Paint<br>due 13", "A, Saw<br>due 29", "A, Paint<br>due 35", "B, Saw<br>due 57")


def test_bars_go_from_blue_to_red_as_lateness_gets_likelier():
    marker = gantt_chart(shop.risk()).data[0].marker
    assert marker.color == pytest.approx(RISKS, abs=0.7)
    assert (marker.cmin, marker.cmax, marker.colorbar.title.text) == (0, 100, "Chance of being late (%)")
    assert not marker.reversescale
    colours = [bytes.fromhex(code[1:]) for _, code in marker.colorscale]
    redness = [(red - blue) / (red + blue) for red, _, blue in colours]
    assert redness == sorted(redness)
    assert redness[0] < 0 < redness[-1]


@pytest.mark.parametrize(("by", "rows"), [("job", [0.39, 1.39, 2.39]), ("machine", [1.36, 1.44, 0.52])])
def test_likely_finishes_run_from_p10_to_p90(by, rows):
    ranges = gantt_chart(shop.risk(), by).data[2]
    wanted = pytest.approx(FINISH.ppf([[0.1], [0.9]]), abs=0.15)
    assert ranges.name == "Likely finish (P10 to P90)"
    assert np.array([ranges.x[0::3], ranges.x[1::3]]) == wanted
    assert ranges.x[2::3] == (None,) * 3
    assert ranges.y == pytest.approx(np.repeat(rows, 3))
    assert [text.split("<br>likely ")[0] for text in ranges.hovertext] == list("CCCAAABBB")
    assert wanted == np.array([figures_in(text) for text in ranges.hovertext[::3]]).T


def test_the_axis_runs_from_zero_to_the_last_likely_finish():
    axis = gantt_chart(shop.risk()).layout.xaxis
    assert axis.title.text == "Time from the start (days)"
    assert axis.range == pytest.approx((-0.44, 1.02 * FINISH.ppf(0.9)[2]), abs=0.1)


def test_a_window_keeps_its_jobs_positions_and_times():
    risk = shop.risk(PLAN, CERTAIN, 2)
    assert time_span(risk, range(1, 3)) == (10, 61)
    assert time_span(risk, range(1, 2)) == pytest.approx((10, 35.48))  # A's due date follows soon after its end at 34
    bars = gantt_chart(risk, "machine", window=range(1, 3)).data[0]
    assert (list(bars.base), tuple(bars.text)) == ([10, 30, 30], ("A", "A", "B"))
    assert gantt_chart(risk, window=range(1, 3)).layout.yaxis.ticktext == ("A", "B")
    assert gantt_chart(risk, span=(0, 150)).layout.xaxis.range == (-1, 150)


@pytest.mark.parametrize(
    ("due", "window", "listed"),
    [
        ([500, 600, 700], None, False),
        ([500, 65, 700], None, True),
        ([5, 5, 5], range(1, 3), False),
        (None, None, False),
    ],
)
def test_the_legend_lists_due_dates_only_if_one_is_in_view(due, window, listed):
    risk = shop.risk(PLAN.replace(due=due, weights=None), CERTAIN, 2)
    assert gantt_chart(risk, window=window).data[1].showlegend is listed


def test_one_due_date_a_job_sits_on_its_row_and_a_past_one_at_zero():
    marks = gantt_chart(shop.risk(PLAN.replace(due=[-3, 57, 13], weights=None), CERTAIN, 2)).data[1]
    assert (list(marks.x), list(marks.y), marks.hovertext[1]) == ([13, 0, 57], [0, 1, 2], "A, Paint<br>due -3")


def test_with_a_calendar_ticks_are_mondays_and_hovers_give_dates():
    chart = gantt_chart(shop.risk(DATED, CERTAIN, 2))
    axis = chart.layout.xaxis
    assert (axis.title.text, list(axis.tickvals)) == (
        "Date (the line's closed periods are folded away)",
        list(range(0, 61, 10)),
    )
    assert [text[:-5] for text in axis.ticktext] == [
        "1 Mar",
        "15 Mar",
        "29 Mar",
        "12 Apr",
        "26 Apr",
        "10 May",
        "24 May",
    ]
    assert chart.data[0].hovertext[2] == "A, Saw<br>15 Mar 2027 to 9 Apr 2027<br>Chance of being late: 100%"
    assert chart.data[1].hovertext[1] == "A, Saw<br>due 8 Apr 2027"
    assert chart.data[2].hovertext[3] == "A<br>likely 15 Apr 2027 to 15 Apr 2027"


def test_names_stay_text_and_labels_are_cut_to_their_bars():
    plan = Instance([[88.5, 11, 0.5]], [90], jobs=["<b>"], machines=["R&D", "Quality control and packing", "M3"])
    chart = gantt_chart(schedule_risk(plan, None, CERTAIN, scenarios=2))
    bars, marks, ranges = chart.data
    assert tuple(bars.text) == ("1 R&amp;D", "2 Quality con…", "")  # 780 pixels hold 130 letters
    assert chart.layout.yaxis.ticktext == ("&lt;b&gt;",)
    assert all(trace.hovertext[0].startswith("&lt;b&gt;") for trace in (bars, marks, ranges))


def test_the_note_explains_the_numbers_in_bars():
    rest = ". A bar without its own due date shows its job's risk."
    assert reading_note(PLAN) == f"A number in a bar is the machine: 1 Saw, 2 Paint{rest}"
    assert reading_note(Instance([[1, 1]])) == f"A number in a bar is the machine: M1, M2{rest}"
    assert reading_note(Instance([[1] * 13])) == f"A number in a bar is the machine{rest}"
    assert reading_note(PLAN, "machine") == f"A bar shows its job's name, or the name's end{rest}"


def test_a_chart_holds_at_most_5000_bars():
    assert [jobs_that_fit(plan) for plan in (PLAN, Instance(np.ones((300, 20))))] == [3, 250]

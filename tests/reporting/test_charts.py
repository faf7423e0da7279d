"""Every trace of the charts of distributions, sources and trends. `shop` works the figures out."""

from dataclasses import replace
from math import inf, nan

import numpy as np
import pytest
from scipy import stats

from stwt_core import Instance, Uncertainty, schedule_risk
from stwt_core.analysis.study import StudyRow
from stwt_core.reporting.charts import distributions, sources, trends
from stwt_core.reporting.charts.distributions import Distributions
from stwt_core.reporting.charts.outliers import range_without_outliers
from stwt_core.reporting.charts.style import name_axis
from stwt_core.reporting.charts.thumbnail import uncertainty_chart
from stwt_core.simulation.estimates import Estimate, exactly
from tests.reporting import shop
from tests.reporting.shop import LATE, ORDER, PLAN

TABU, ROBUST = "#D55E00", "#0072B2"
SAMPLES = {"robust": np.arange(1.0, 101)[::-1], "tabu": np.array([0.0] * 75 + [200] * 25)}
OF_SAMPLES = [
    distributions.box_chart,
    distributions.violin_chart,
    distributions.histogram_chart,
    distributions.cumulative_chart,
]


def titles(chart):
    return chart.layout.xaxis.title.text, chart.layout.yaxis.title.text


def lines(traces):
    return [(trace.name, trace.line.color) for trace in traces]


def ticks(axis):
    return dict(zip(axis.tickvals, axis.ticktext, strict=True))


def arms(error):
    return list(error.arrayminus), list(error.array)


def test_penalties_come_best_first_with_their_figures():
    shown = distributions.penalty_distributions(shop.comparison())
    assert (list(shown.samples), shown.axis) == (["robust", "tabu", "as-listed", "neh"], "Penalty (EUR)")
    assert [values.mean() for values in shown.samples.values()] == pytest.approx([225, 225, 305, 458], abs=3)
    best, listed = shown.means["robust"], shown.means["as-listed"]
    assert list(shown.summaries.values())[:3] == [
        f"{best:.0f} EUR on average: best",
        f"{best:.0f} EUR on average: tied",
        f"{listed:.0f} EUR on average: {100 * (listed / best - 1):.1f}% more",
    ]
    assert (shown.planned["robust"], shown.planned["neh"]) == (207, 500)
    worst = distributions.penalty_distributions(shop.comparison(cvar=0.02), ["neh"])
    assert (list(worst.samples), worst.summaries["neh"].split(":")[0]) == (["neh"], "500 EUR in the worst 2%")


def test_the_papers_ratios_leave_out_copies_that_cost_nothing():
    shown = distributions.delta_distributions(shop.STABILITY, ["robust", "neh"])
    assert {name: list(each) for name, each in shown.samples.items()} == {"robust": [-20, 20, 0], "neh": [100, 150, 0]}
    assert shown.summaries == {"robust": "Δ = 0%", "neh": "Δ = 83.3%"}


ROWS = {
    0: "<b>Robust</b><br>ours: simulates the uncertainty",
    1: "<b>Tabu, deterministic</b><br>paper: searches by planned times",
}


def test_boxes():
    summaries, planned = {"robust": "<best>", "tabu": "worse"}, {"robust": 30, "tabu": 7}
    chart = distributions.box_chart(Distributions(SAMPLES, "Penalty", summaries, {"robust": 50.25}, planned))
    boxes, means, marks = chart.data[0:4:2], chart.data[1:4:2], chart.data[4]
    parts = [[box[part][0] for part in ("y", "lowerfence", "q1", "median", "q3", "upperfence")] for box in boxes]
    assert parts == [[0, 5, 25, 50, 75, 95], [1, 0, 0, 0, 0, 200]]
    assert [(box.line.color, box.orientation) for box in boxes] == [(ROBUST, "h"), (TABU, "h")]
    assert [(*mean.x, *mean.y, mean.marker.color) for mean in means] == [(50.25, 0, ROBUST), (50, 1, TABU)]
    assert (boxes[1].fillcolor, means[1].hovertext) == ("rgba(213,94,0,0.3)", "mean 50")
    assert (marks.x, marks.y) == ((30, 7), pytest.approx((-0.36, 0.64)))
    assert (titles(chart)[0], ticks(chart.layout.yaxis), chart.layout.xaxis.range) == ("Penalty", ROWS, None)
    assert ticks(chart.layout.yaxis2) == {0: "&lt;best&gt;", 1: "worse"}


def test_violins():
    chart = distributions.violin_chart(Distributions(SAMPLES, "Penalty"))
    violins = chart.data[0::2]
    assert lines(violins) == [("Robust", ROBUST), ("Tabu, deterministic", TABU)]
    assert [(each.y0, list(each.x)) for each in violins] == list(enumerate(map(list, SAMPLES.values())))
    assert {(each.orientation, each.spanmode) for each in violins} == {("h", "hard")}
    assert (titles(chart)[0], ticks(chart.layout.yaxis)) == ("Penalty", ROWS)


def spread_from(**lowest):
    return Distributions({name: low + np.arange(101.0) for name, low in lowest.items()}, "Penalty")


@pytest.mark.parametrize("draw", OF_SAMPLES)
def test_a_far_off_sequence_does_not_flatten_the_others(draw):
    axis = draw(spread_from(robust=100, tabu=130, neh=160, other=5000)).layout.xaxis
    assert 85 < axis.range[0] < 100
    assert 260 < axis.range[1] < 290
    assert axis.title.text.startswith("Penalty; cut off, the highest is 5,")
    assert draw(spread_from(robust=100, tabu=130, neh=160, other=500)).layout.xaxis.range is None
    assert (
        draw(spread_from(robust=100, tabu=130, neh=4000, other=5000)).layout.xaxis.range is None
    )  # half are no outliers


def test_a_sequence_beyond_the_axis_keeps_its_row():
    chart = distributions.box_chart(spread_from(robust=100, tabu=130, neh=160, other=5000))
    means = chart.data[1::2]
    assert [each.text for each in means] == [None, None, None, "off the scale "]
    assert (means[3].x[0], means[3].hovertext) == (chart.layout.xaxis.range[1], "mean 5,050")


@pytest.mark.parametrize("draw", OF_SAMPLES[1:])
def test_one_far_off_outcome_does_not_flatten_the_rest(draw):
    axis = draw(Distributions({"robust": np.append(np.arange(999.0), 90_000)}, "Loss")).layout.xaxis
    assert 999 < axis.range[1] < 2200
    assert axis.title.text == "Loss; cut off, the highest is 90,000"


def test_a_cut_axis_goes_by_the_outcomes_width_and_not_by_their_size():
    """The 5th and 95th percentiles are 1,049 and 1,949. As far again is 2,849, and then come margins of 6 and 12%."""
    shown = Distributions({"robust": np.append(1000 + np.arange(999.0), 90_000)}, "Loss")
    assert distributions.violin_chart(shown).layout.xaxis.range == pytest.approx((1000 - 110.94, 2849 + 221.88))
    assert range_without_outliers([(100, 102)], 500) == pytest.approx((99.88, 102.24))


def test_a_far_off_line_does_not_flatten_a_sweep():
    costs = {"robust": 10, "tabu": 12, "neh": 14, "neh-makespan": 900}
    rows = [
        replace(shop.SWEEP[0], value=value, algorithm=name, expected_cost=exactly(cost + 20 * value))
        for name, cost in costs.items()
        for value in (0, 0.5)
    ]
    axis = trends.sweep_chart(rows, "objective", "alpha", "Penalty").layout.yaxis
    assert (axis.title.text, axis.range) == ("Penalty; cut off, the highest is 910", pytest.approx((9.16, 25.68)))


def test_histograms_share_their_bins_and_give_percentages():
    chart = distributions.histogram_chart(Distributions(SAMPLES, "Penalty"))
    assert lines(chart.data) == [("Robust", ROBUST), ("Tabu, deterministic", TABU)]
    assert titles(chart) == ("Penalty", "Share of outcomes (%)")
    for trace, shares in zip(chart.data, ([9] + [10] * 9 + [1] + [0] * 9, [75] + [0] * 18 + [25]), strict=True):
        assert list(trace.x) == list(np.repeat(range(0, 201, 10), 2))
        assert list(trace.y) == [0, *np.repeat(shares, 2), 0]


def test_a_histogram_gives_shares_of_any_count_and_room_to_one_value():
    for value, ends in ((50.0, [45, 55]), (0.0, [0, 1])):
        trace = distributions.histogram_chart(Distributions({"tabu": np.full(7, value)}, "")).data[0]
        assert (list(trace.x[[0, -1]]), max(trace.y)) == (ends, 100)


def test_cumulative_chances():
    chart = distributions.cumulative_chart(Distributions({"tabu": np.array([30.0, 10, 70, 20])}, "Penalty"))
    assert lines(chart.data) == [("Tabu, deterministic", TABU)]
    assert titles(chart) == ("Penalty", "Chance of this or less (%)")
    (steps,) = chart.data
    assert (list(steps.x), list(steps.y), steps.line.shape) == ([10, 10, 20, 30, 70], [0, 25, 50, 75, 100], "hv")


@pytest.mark.parametrize("draw", OF_SAMPLES)
def test_an_axis_of_amounts_goes_below_zero_only_with_its_data(draw):
    assert draw(Distributions({"tabu": np.zeros(4)}, "")).layout.xaxis.rangemode == "nonnegative"
    assert draw(Distributions({"tabu": np.zeros(4), "neh": np.array([-1.0, 3])}, "")).layout.xaxis.rangemode == "normal"


@pytest.mark.parametrize(
    ("uncertainty", "what", "law", "end"),
    [
        (Uncertainty(alpha=0.2), "duration", stats.norm(10, 2), 20),
        (Uncertainty("erlang-due", lam=0.125), "due date", stats.gamma(4, scale=8), 32 + 3.5 * 16),
    ],
)
def test_the_thumbnail_shows_a_typical_values_density(uncertainty, what, law, end):
    chart = uncertainty_chart(uncertainty, PLAN)
    curve, width = chart.data[0], end / 81
    assert curve.x == pytest.approx((np.arange(81) + 0.5) * width)
    assert curve.y / width == pytest.approx(law.pdf(curve.x), abs=2e-4)
    assert titles(chart)[0] == f"A typical {what} (days)"


def test_the_thumbnail_of_a_certain_value_is_one_spike():
    curve = uncertainty_chart(Uncertainty(alpha=0), PLAN).data[0]
    assert (curve.x[curve.y != 0], curve.y.sum()) == (pytest.approx([10]), 1)


@pytest.mark.parametrize(
    ("draw", "title", "cells", "highest"),
    [
        (sources.penalty_map, "Expected penalty (EUR)", [0, *(shop.PENALTIES * LATE)], 200 * LATE[3]),
        (sources.criticality_map, "On a path to lateness (%)", 100 * shop.CRITICAL, 100),
    ],
)
def test_maps_of_operations(draw, title, cells, highest):
    chart = draw(shop.risk())
    (heat,) = chart.data
    assert heat.z == pytest.approx(np.append(cells, nan).reshape(3, 2), abs=1.5, nan_ok=True)
    assert (heat.zmin, heat.zmax, heat.colorbar.title.text) == (0, pytest.approx(highest, abs=1.5), title)
    assert (heat.colorscale[-1], heat.reversescale) == ((1, "#B8322A"), None)
    assert (ticks(chart.layout.xaxis), ticks(chart.layout.yaxis)) == ({0: "Saw", 1: "Paint"}, {0: "C", 1: "A", 2: "B"})
    places, figures = zip(*(text.split(": ") for row in heat.hovertext for text in row), strict=True)
    assert places == ("C, Saw", "C, Paint", "A, Saw", "A, Paint", "B, Saw", "B, Paint")
    assert list(map(float, figures[:5])) == pytest.approx(cells, abs=1.5)


def test_a_map_without_penalties_keeps_a_scale():
    assert sources.penalty_map(schedule_risk(Instance([[1]]), scenarios=2)).data[0].zmax == 1


def test_savings_and_load_by_machine():
    savings, load = sources.savings_chart(shop.risk()), sources.load_chart(PLAN)
    assert savings.data[0].x == pytest.approx(shop.SAVED, abs=2)
    assert (titles(savings)[0], titles(load)[0]) == ("Expected penalty saved if 10% faster (EUR)", "Work (days)")
    (bars,) = load.data
    assert (list(bars.x), list(bars.y), bars.orientation) == ([60, 6], [0, 1], "h")
    assert (bars.hovertext, bars.error_x.visible) == (("Saw: 60", "Paint: 6"), False)
    assert ticks(load.layout.yaxis) == {0: "Saw", 1: "Paint"}


def test_error_bars_are_as_lopsided_as_their_intervals_and_name_a_missing_end():
    (bars,) = sources.savings_chart(replace(shop.risk(), savings=(Estimate(1, 0, 4), Estimate(8, 5, inf)))).data
    assert (arms(bars.error_x), bars.error_x.visible) == (([1, 3], [3, 0]), True)
    assert bars.text == ("", "no upper bound")
    assert bars.hovertext == ("Saw: 1 (0 to 4)", "Paint: 8 (at least 5, no upper bound)")


def test_convergence_in_milliseconds():
    traces = {"neh": (), "tabu": ((0.001, 90), (0.25, 70)), "robust": ((0.5, 60),)}
    chart = trends.convergence_chart(
        {name: shop.solution(name, ORDER, trace=each) for name, each in traces.items()}, PLAN
    )
    assert lines(chart.data) == [("Tabu, deterministic", TABU), ("Robust", ROBUST)]
    assert [(list(each.x), list(each.y)) for each in chart.data] == [([1, 250], [90, 70]), ([500], [60])]
    assert titles(chart) == ("Search time (ms, logarithmic)", "The search's own criterion (EUR)")
    assert (chart.layout.xaxis.type, chart.data[0].line.shape) == ("log", "hv")


def test_a_sweep_draws_each_line_in_its_band():
    chart = trends.sweep_chart(shop.SWEEP, "expected_cost", "alpha", "Expected")
    bands, curves = chart.data[0::2], chart.data[1::2]
    assert lines(curves) == [("Tabu, deterministic", TABU), ("Robust", ROBUST)]
    assert [(each.x, list(each.y)) for each in curves] == [((0.1, 0.3), [15, 30]), ((0.1, 0.3), [10, 20])]
    assert [each.hovertext for each in curves] == [
        ("Tabu: 15 ± 1", "Tabu: 30 ± 3.5"),
        ("Robust: 10 ± 1", "Robust: 20 ± 2"),
    ]
    assert [list(band.y) for band in bands] == [[14, 27, 34, 16], [9, 18, 22, 11]]
    assert {(band.x, band.fill, band.showlegend) for band in bands} == {((0.1, 0.3, 0.3, 0.1), "toself", False)}
    assert [band.fillcolor for band in bands] == ["rgba(213,94,0,0.15)", "rgba(0,114,178,0.15)"]
    assert titles(chart) == ("Spread of durations (α)", "Expected")
    assert (chart.layout.xaxis.type, ticks(chart.layout.xaxis)) == ("linear", {0.1: "0.1", 0.3: "0.3"})


def test_a_sweep_scales_its_field_and_takes_lambda_logarithmically():
    chart = trends.sweep_chart(shop.SWEEP[0::2], "stability", "lambda", "Δ", 100)
    assert [list(trace.y) for trace in chart.data] == [pytest.approx([10, 40, 70, 30]), pytest.approx([20, 50])]
    assert (chart.layout.xaxis.type, titles(chart)[0]) == ("log", "Erlang rate (λ)")


def test_a_sweeps_axis_goes_below_zero_only_with_its_data():
    free = [replace(row, expected_cost=exactly(0)) for row in shop.SWEEP]
    assert trends.sweep_chart(free, "expected_cost", "alpha", "").layout.yaxis.rangemode == "nonnegative"
    assert trends.sweep_chart(free, "regret", "alpha", "").layout.yaxis.rangemode == "normal"


def test_a_sweep_marks_a_point_whose_interval_lacks_an_end():
    regrets = {1: Estimate(5, nan, nan), 2: Estimate(6, 4, inf), 3: Estimate(7, 6, 8)}
    rows = [replace(shop.SWEEP[0], value=value, regret=regret) for value, regret in regrets.items()]
    band, curve = trends.sweep_chart(rows, "regret", "weight", "").data
    assert list(band.y) == [5, 4, 6, 8, 6, 5]
    assert curve.marker.symbol == ("square-open", "square-open", "square")
    assert curve.hovertext[0] == "Tabu: 5 (no interval)"


def test_the_regret_map_has_a_row_for_each_spread_planned_for():
    chart = trends.regret_chart(shop.REGRETS, "α", PLAN)
    (heat,) = chart.data
    assert (np.array(heat.z).tolist(), heat.zmin, heat.zmax) == ([[0, 9], [4, 0]], 0, 9)
    assert np.array([heat.text, heat.hovertext]).tolist() == [
        [["0", "9"], ["4", "0"]],
        [["0", "9 ± 2"], ["4 ± 1", "0"]],
    ]
    assert (heat.colorbar.title.text, heat.colorscale[-1]) == ("Regret (EUR)", (1, "#B8322A"))
    assert titles(chart) == ("Spread that occurs (α)", "Spread planned for (α)")
    assert ticks(chart.layout.xaxis) == ticks(chart.layout.yaxis) == {0: "0.1", 1: "0.3"}


@pytest.mark.parametrize(
    ("field", "heights", "errors", "hover"),
    [
        ("expected_cost", [[30, 40], [20, 25]], ([2, 4], [3, 5]), "Robust: 25 ± 2"),
        ("p95", [[70, 95], [50, 65]], ([10, 15], [20, 25]), "Robust: 65 ± 7"),
    ],
)
def test_stress_bars(field, heights, errors, hover):
    chart = trends.stress_chart(shop.STRESSES, field, "Penalty")
    assert [(bars.name, bars.marker.color) for bars in chart.data] == [("Tabu", TABU), ("Robust", ROBUST)]
    assert {bars.x for bars in chart.data} == {("As modelled", "Together (correlation 0.5) and skewed")}
    assert [list(bars.y) for bars in chart.data] == heights
    assert (arms(chart.data[0].error_y), chart.data[1].hovertext[1]) == (errors, hover)
    assert (titles(chart)[1], chart.layout.barmode) == ("Penalty", "group")


def test_the_study_in_percent_by_size():
    figures = [("ta001", "tabu", 0.25, 0.5), ("ta011", "tabu", 0.75, None), ("ta011", "robust", -0.5, 0.0)]
    rows = [StudyRow(name, "normal-times", algorithm, 1, gain, 2, delta, 3) for name, algorithm, gain, delta in figures]
    chart = trends.study_chart(rows, "delta", "Δ")
    assert [(box.name, box.marker.color, box.x, box.y, box.hovertext) for box in chart.data] == [
        ("Tabu", TABU, ("20×5",), (50,), ("ta001",)),
        ("Robust", ROBUST, ("20×10",), (0,), ("ta011",)),
    ]
    assert titles(chart) == ("Jobs × machines", "Δ")
    assert [box.y for box in trends.study_chart(rows, "improvement", "").data] == [(25, 75), (-50,)]


def test_an_axis_of_many_names_is_thinned_and_long_ones_are_cut():
    axis = name_axis(["007", "b", "x" * 33, "d", "<i>"], 3)
    assert (list(axis["tickvals"]), axis["ticktext"]) == ([0, 2, 4], ["007", "x" * 31 + "…", "&lt;i&gt;"])


@pytest.mark.parametrize("draw", OF_SAMPLES)
def test_the_name_of_an_order_and_of_a_currency_stay_text(draw):
    chart = draw(Distributions({"<b>": np.arange(4.0)}, "<i>"))
    assert (titles(chart)[0], chart.data[-1].name) == ("&lt;i&gt;", "&lt;b&gt;")

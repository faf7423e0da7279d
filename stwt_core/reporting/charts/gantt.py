"""The Gantt chart. `timeline` says where things lie on its axis."""

import re
from collections.abc import Sequence
from typing import Any

import numpy as np
import plotly.graph_objects as go

from stwt_core.analysis.baseline import PublishedOperation
from stwt_core.analysis.risk import ScheduleRisk
from stwt_core.model.instance import Instance
from stwt_core.reporting.charts.baseline import baseline_bars
from stwt_core.reporting.charts.shop_marks import Lanes, closed_hours, material_waits, return_visits
from stwt_core.reporting.charts.style import NEUTRAL, RISK_SCALE, escape_markup, figure, rows_axis
from stwt_core.reporting.charts.timeline import Timeline
from stwt_core.reporting.verdicts.phrases import time_text
from stwt_core.reporting.wording import moments_text, percent

MOST_BARS = 5000
_MOST_LABELLED = 1500
_LETTER_PIXELS, _BESIDE_THE_PLOT = 6, 220
_MOST_ROOMY_ROWS = 60
_MOST_PIXELS = 120 + 26 * _MOST_ROOMY_ROWS
_MOST_CUT = 0.1  # the share of names that may be cut short along their bars, before all stand upright
_MOST_UPRIGHT_LETTERS = 14
_MOST_IN_KEY = 12
_MOST_RANGES_BY_MACHINE = 40


def jobs_that_fit(plan: Instance) -> int:
    """How many jobs one chart draws before a browser slows down."""
    return min(plan.n_jobs, MOST_BARS // plan.n_steps)


def time_span(risk: ScheduleRisk, window: range) -> tuple[float, float]:
    """From the first start to the last P90 finish, or to a due date soon after it."""
    jobs = np.array(risk.evaluation.order)[window]
    line = Timeline(risk, jobs)
    due, start = line.due, float(np.nanmin(line.start))
    start = start if window.start else min(start, 0.0)
    end = float(max(line.finish(0.9)[jobs].max(), np.nanmax(line.end)))
    if end <= start:
        end = 2 * start or 1.0
    return start, float(due[due < end + 0.2 * (end - start)].max(initial=end)) + 0.02 * (end - start)


def gantt_chart(
    risk: ScheduleRisk,
    by: str = "job",
    *,
    window: range | None = None,
    span: tuple[float, float] | None = None,
    pixels: int = 1000,
    baseline: Sequence[PublishedOperation] = (),
) -> go.Figure:
    """A row a "job" or a "machine", for the positions in `window`. Labels suit a width of `pixels`."""
    plan, by_job = risk.instance, by == "job"
    window = window or range(jobs_that_fit(plan))
    jobs = np.array(risk.evaluation.order)[window]
    line = Timeline(risk, jobs)
    table, lanes = line.table, Lanes(line)
    rows = table.position if by_job else lanes.of_operations
    own_chance = risk.evaluation.late_probability[table.place]
    # An operation without a due date shows its job's risk.
    chance = np.where(np.isnan(own_chance), 1 - risk.on_time[table.job, 0], own_chance)
    names = [escape_markup(f"{job}, {table.where(row)}") for row, job in enumerate(table.job_name)]
    starts = moments_text(plan, table.start, table.starts_at, day_end=False)
    ends = moments_text(plan, table.end, table.ends_at)
    dues = moments_text(plan, table.due, table.due_at)
    is_as_given = not (plan.has_real_time or plan.is_shop or line.unfolded) and plan.as_of is None
    lengths = plan.times[table.place] if is_as_given else line.end - line.start
    span = span or time_span(risk, window)
    words, upright = None, 0
    if len(table) <= _MOST_LABELLED:
        room = (lengths / (span[1] - span[0]) * (pixels - _BESIDE_THE_PLOT) / _LETTER_PIXELS).tolist()
        if by_job:
            words = list(map(_bar_label, (table.machine + 1).tolist(), table.machine_name, room))
        elif upright := _upright_letters(table.job_name, room, len(lanes.names)):
            words = [
                _name_label(name, upright * (wide >= 1.3)) for name, wide in zip(table.job_name, room, strict=True)
            ]
        else:
            words = list(map(_name_label, table.job_name, room))
    bars = {
        "type": "bar",
        "orientation": "h",
        "base": line.start,
        "x": lengths,
        "y": rows,
        "width": 0.6,
        "showlegend": False,
        "text": words,
        "textposition": "inside",
        "insidetextanchor": "middle",
        "textangle": -90 if upright else 0,
        "constraintext": "none" if rows.max() < _MOST_ROOMY_ROWS else "inside",  # labels are cut to fit already
        "textfont": {"size": 10},
        "hoverinfo": "text",
        "hovertext": [
            f"{name}<br>{start} to {end}<br>Chance of being late: {percent(q)}"
            for name, start, end, q in zip(names, starts, ends, chance, strict=True)
        ],
        "marker": {
            "color": 100 * chance,
            "colorscale": RISK_SCALE,
            "cmin": 0,
            "cmax": 100,
            "line": {"color": "rgba(30,35,40,0.8)", "width": 0.6 if words else 0},
            "colorbar": {"title": {"text": "Chance of being late (%)", "side": "right"}, "thickness": 12}
            | {"lenmode": "pixels", "len": 190, "y": 1, "yanchor": "top"},
        },
    }
    has_due = np.flatnonzero(~np.isnan(table.due))
    one_a_row = by_job and len(set(rows[has_due])) == len(has_due)  # else the marks would hide the bars
    marked = np.maximum(line.due[has_due], 0)
    due_marks = {
        "type": "scatter",
        "name": "Due date",
        "mode": "markers",
        "showlegend": bool(((span[0] <= marked) & (marked <= span[1])).any()),
        "x": marked,
        "y": rows[has_due] - (0.0 if one_a_row else 0.36),
        "marker": {
            "symbol": "diamond" if one_a_row else "triangle-down",
            "size": 10 if len(has_due) < 60 else 6,
            "color": "#3C4650",
            "line": {"color": "#E9E4E4", "width": 1},
        },
        "hoverinfo": "text",
        "hovertext": [f"{names[k]}<br>due {dues[k]}" for k in has_due],
    }
    if by_job:
        labels, row_pixels = plan.names(jobs), 26
    else:
        labels, row_pixels = lanes.names, 48 if len(lanes.names) == plan.n_machines else 36
    row_pixels = max(row_pixels, 10 * upright)  # a bar is 0.6 of its row
    height = int(np.clip(120 + row_pixels * len(labels), 290, _MOST_PIXELS))
    return figure(
        [
            bars,
            due_marks,
            _finish_ranges(line, jobs, lanes, by_job, 0.14 * bool(baseline)),
            *_pauses(line, names, rows, by_job),
            *closed_hours(line, lanes, by_job, span),
            *material_waits(line, names, rows, by_job),
            *return_visits(line, names, rows),
            *(_names_beside(line, span) if by_job and len(jobs) <= _MOST_ROOMY_ROWS else []),
            *baseline_bars(line, lanes, by_job, baseline),
        ],
        line.axis(span),
        rows_axis(labels),
        height,
        barmode="overlay",
        showlegend=True,
        shapes=[*line.shades(span), *line.status_line()],
        legend={"orientation": "h", "x": 0, "y": -0.01, "yanchor": "top"},
    )


def _upright_letters(names: list[str], room: list[float], lanes: int) -> int:
    """How many letters a bar has room for if names stand upright; 0 where they read better along it."""
    lengths = np.array(list(map(len, names)))
    letters = min(int(lengths.max()) + 1, _MOST_UPRIGHT_LETTERS, (_MOST_PIXELS - 120) // (10 * lanes))
    is_cramped = np.mean(np.array(room) < np.minimum(lengths, letters)) > _MOST_CUT
    return letters if is_cramped else 0


def _names_beside(line: Timeline, span: tuple[float, float]) -> list[dict[str, Any]]:
    """Each job's name before its first bar, where that is far from the axis."""
    _, firsts = np.unique(line.table.position, return_index=True)
    far = firsts[line.start[firsts] > span[0] + 0.2 * (span[1] - span[0])]
    if not len(far):
        return []
    texts = [f"{_name_label(line.table.job_name[row], 24)} " for row in far]
    look = {"mode": "text", "textposition": "middle left", "textfont": {"size": 11}, "hoverinfo": "skip"}
    return [
        {
            "type": "scatter",
            "x": line.start[far],
            "y": line.table.position[far],
            "text": texts,
            "showlegend": False,
            **look,
        }
    ]


def _pauses(line: Timeline, names: list[str], rows: np.ndarray, by_job: bool) -> list[dict[str, Any]]:
    """Changeovers and waits. Each is a strip at the edge of a row that may be busy meanwhile, else a bar in it."""
    plan, table = line.plan, line.table
    kinds = (
        ("Changeover", line.setup_start, line.start, table.changeover, by_job, "#8E6BD8", "/"),
        ("Wait", line.end, line.wait_end, table.wait, not by_job, "#009E73", ""),
    )

    def worded(name: str, row: int, length: float) -> str:
        text = escape_markup(time_text(length, plan))
        if name == "Wait" and plan.calendar_waits[table.machine[row]]:
            text = text.replace("working", "calendar")
        return f"{names[row]}: {name.lower()} of {text}"

    return [
        {
            "type": "bar",
            "orientation": "h",
            "name": name,
            "base": starts[shown],
            "x": (ends - starts)[shown],
            "y": rows[shown] - 0.37 * at_edge,
            "width": 0.12 if at_edge or name == "Wait" else 0.6,
            "marker": {"color": colour, "pattern": {"shape": "" if at_edge else pattern}, "line": {"width": 0}},
            "hoverinfo": "text",
            "hovertext": [worded(name, row, lengths[row]) for row in np.flatnonzero(shown).tolist()],
        }
        for name, starts, ends, lengths, at_edge, colour, pattern in kinds
        if (shown := lengths > 0).any()
    ]


def reading_note(plan: Instance, by: str = "job") -> str:
    """What the chart itself has no room to say."""
    note = "A bar without its own due date shows its job's risk."
    if plan.alternatives.shape[2] > 1:
        note += " Machines are as planned; when durations vary, work that is not assigned may go to another."
    elif plan.capacity.max() > 1:
        note += " Crews are as planned; when durations vary, the crew that is ready first takes the job."
    if by != "job":
        return f"A bar shows its job's name, or the name's end. {note}"
    if plan.n_machines > _MOST_IN_KEY:
        return f"A number in a bar is the machine. {note}"
    key = ", ".join(_numbered(number, name) for number, name in enumerate(plan.machines, 1))
    return f"A number in a bar is the machine: {key}. {note}"


def _numbered(number: int, name: str) -> str:
    if name[:1].isdigit():  # "4 3-axis mill" would read as one number
        return f"{number}: {name}"
    return name if name == f"M{number}" else f"{number} {name}"


def _bar_label(number: int, name: str, letters: float) -> str:
    """The number, and as much of the name as fits."""
    whole, room = _numbered(number, name), int(letters)
    if len(whole) <= room:
        return escape_markup(whole)
    digits = len(str(number))
    if room >= digits + 6:
        return escape_markup(f"{whole[: room - 1]}…")
    return str(number) if room >= digits else ""


def _name_label(name: str, letters: float) -> str:
    """Names such as "Plot 12" differ at their end, so that is what a short bar shows."""
    room, last = int(letters), re.search(r"\d+\D{0,2}$|$", name)
    if len(name) <= room:
        return escape_markup(name)
    if last and last[0]:
        return escape_markup(last[0]) if len(last[0]) <= room else ""
    return escape_markup(f"{name[: room - 1]}…") if room > 3 else ""


def riskiest_window(risk: ScheduleRisk, size: int) -> range:
    """The positions, `size` in a row, that hold the most expected penalty still open."""
    plan = risk.instance
    by_position = (risk.expected_penalty * ~plan.finished).sum(axis=1)[list(risk.evaluation.order)]
    first = int(np.convolve(by_position, np.ones(size), "valid").argmax()) if size < plan.n_jobs else 0
    return range(first, min(first + size, plan.n_jobs))


def _finish_ranges(line: Timeline, jobs: np.ndarray, lanes: Lanes, by_job: bool, lowered: float) -> dict[str, Any]:
    """They are `lowered` to leave room for a baseline."""
    risk, plan, positions = line.risk, line.plan, np.arange(len(jobs))
    early, late = line.finish(0.1)[jobs], line.finish(0.9)[jobs]
    table = line.table
    last_lanes = lanes.of_operations[table.step == plan.last_step[table.job]]
    # Neighbours on one machine overlap, so they take turns in three tracks.
    rows = positions + 0.39 if by_job else last_lanes + 0.36 + (0.04 if lowered else 0.08) * (positions % 3)
    texts = zip(
        plan.names(jobs),
        *(moments_text(plan, risk.finish(q)[jobs], risk.finish_stamps(q)[jobs]) for q in (0.1, 0.9)),
        strict=True,
    )
    return {
        "type": "scatter",
        "name": "Likely finish (P10 to P90)",
        "mode": "lines",
        "x": [x for pair in zip(early, late, strict=True) for x in (*pair, None)],
        "y": np.repeat(rows + lowered, 3),
        "line": {"color": NEUTRAL, "width": 3 if len(jobs) <= _MOST_RANGES_BY_MACHINE else 1},
        "hoverinfo": "text",
        "hovertext": [text for job, a, b in texts for text in [f"{escape_markup(job)}<br>likely {a} to {b}"] * 3],
    }

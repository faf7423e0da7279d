"""One self-contained HTML file to hand to a manager."""

from html import escape

import numpy as np
import pandas as pd
import plotly.graph_objects as go
from plotly.offline import get_plotlyjs

from stwt_core.analysis.comparison import Comparison
from stwt_core.analysis.delays import explain_delays
from stwt_core.analysis.remedies.advice import Advice
from stwt_core.analysis.risk import ScheduleRisk
from stwt_core.reporting import tables
from stwt_core.reporting.assignments import assignment_table, assignments_note
from stwt_core.reporting.charts.distributions import (
    BOX_READING,
    PLANNED_READING,
    box_chart,
    cumulative_chart,
    penalty_distributions,
)
from stwt_core.reporting.charts.gantt import gantt_chart, jobs_that_fit, reading_note
from stwt_core.reporting.charts.style import CONFIG
from stwt_core.reporting.exports.manager_page import STYLE, WIDTH, manager_section
from stwt_core.reporting.frames import table_html
from stwt_core.reporting.own_words import in_own_words, on_screen
from stwt_core.reporting.verdicts import (
    AT_RISK,
    budget_note,
    cost_parts,
    jobs_at_risk,
    rivals_note,
    savings_verdict,
    shown_verdict,
    stopped_note,
)
from stwt_core.reporting.verdicts.jobs import risk_sentence, riskiest_date
from stwt_core.reporting.verdicts.phrases import sentences
from stwt_core.reporting.week import promise_table
from stwt_core.reporting.wording import percent


def report_html(
    comparison: Comparison,
    risk: ScheduleRisk,
    *,
    confidence: float = 0.9,
    name: str | None = None,
    advice: Advice | None = None,
) -> str:
    """The report on the order that `risk` describes. It needs no network.

    `name` says whose order that is, where several algorithms found it. `advice` goes onto the manager's page.
    """
    plan, evaluation = comparison.instance, risk.evaluation

    def text(sentence: str, kind: str = "") -> str:
        return f'<p class="{kind}">{escape(sentence if kind == "warning" else in_own_words(sentence, plan))}</p>'

    def table(frame: pd.DataFrame) -> str:
        return table_html(on_screen(frame, plan))

    parts = [f"<h1>{escape(plan.name)}</h1>", text(shown_verdict(comparison, evaluation, name), "verdict")]
    parts += [text(f"Warning: {warning}", "warning") for warning in plan.cautions]
    if stopped := stopped_note(comparison, risk):
        parts.append(text(stopped))
    positions, jobs = {job: position for position, job in enumerate(evaluation.order)}, jobs_at_risk(risk)
    at_risk = tables.job_table(risk, confidence).iloc[[positions[job] for job in jobs]]
    if ((~np.isnan(plan.due[jobs])).sum(axis=1) > 1).any():  # the other columns speak of the last one
        at_risk = at_risk.assign(**{"Riskiest due date": [riskiest_date(risk, job) for job in jobs]})
    chart_note, assigned = reading_note(plan), assignments_note(plan, evaluation.order)
    if (shown := jobs_that_fit(plan)) < plan.n_jobs:
        chart_note = f"The chart shows the first {shown} jobs. {chart_note}"
    delays = explain_delays(plan, evaluation.order, comparison.uncertainty, seed=comparison.options.seed)
    parts += [
        text(sentences(risk_sentence(risk), cost_parts(risk), savings_verdict(risk))),
        manager_section(risk, delays, advice),
        "<h2>The sequence</h2>",
        f"<ol>{''.join(f'<li>{escape(job)}</li>' for job in plan.names(evaluation.order))}</ol>",
        *([text(assigned), table(assignment_table(plan, evaluation.order))] if assigned else []),
        "<h2>Promises</h2>",
        table(promise_table(risk, confidence)),
        "<h2>Schedule</h2>",
        _chart(gantt_chart(risk, pixels=WIDTH), "gantt"),
        text(chart_note, "note"),
        "<h2>Jobs at risk</h2>",
        table(at_risk) if len(at_risk) else text("None."),
        text(
            f"A job is at risk if its chance of missing any one of its due dates is {percent(AT_RISK)} or more. "
            "P80 is the finish that it meets in 80% of scenarios.",
            "note",
        ),
        "<h2>The sequences compared</h2>",
        table(tables.comparison_table(comparison)),
        text(f"{rivals_note(comparison)} {budget_note(comparison)} Ranges are 95% intervals too.", "note"),
        "<h2>What each sequence may cost</h2>",
        _chart(box_chart(penalty_distributions(comparison)), "boxes"),
        text(f"{BOX_READING} {PLANNED_READING}", "note"),
        _chart(cumulative_chart(penalty_distributions(comparison)), "cumulative"),
        "<h2>Settings</h2>",
        table(tables.settings_table(comparison)),
    ]
    return (
        '<!DOCTYPE html><html lang="en"><head><meta charset="utf-8"><link rel="icon" href="data:,">'
        f"<title>{escape(plan.name)}: STWT report</title><style>{STYLE}</style>"
        f"<script>{get_plotlyjs()}</script></head><body>{''.join(parts)}</body></html>"
    )


def _chart(figure: go.Figure, name: str) -> str:
    figure.update_layout(template="plotly_white", width=WIDTH, height=min(figure.layout.height, 900), font_size=11)
    config = CONFIG | {"displayModeBar": False, "responsive": False}
    return f'<div class="chart">{figure.to_html(config, full_html=False, include_plotlyjs=False, div_id=name)}</div>'

"""Showing text, tables and charts. Users' text goes through here, and stays text."""

import re
from collections.abc import Sequence
from datetime import date
from pathlib import PurePath
from typing import Any

import numpy as np
import pandas as pd
import plotly.graph_objects as go
import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from stwt_core.reporting.charts.style import CONFIG
from stwt_core.reporting.frames import as_text, merged, rounded, table_csv
from stwt_core.reporting.own_words import heading_of, in_own_words

# Streamlit turns these into links, icons and arrows even when they are escaped.
_REWRITTEN = re.compile(r"(:(?=\S)|@|www(?=\.)|-(?=[->])|<(?=[-=])|[>~](?==))", re.IGNORECASE)
_PUNCTUATION = re.compile(r"[!-/:-@\[-`{-~]")
STOPPED = "Stopped early: this is what was found so far."
NOTHING_YET = "Stopped before anything was finished, so there is nothing to show of it."
_MOST_PROBLEMS = 50
_ROWS_IN_FULL = 30
_ROW_PIXELS = 31
_LETTER_PIXELS, _CELL_PADDING, _LAPTOP_PIXELS = 6.3, 18, 1000


def escape_markdown(text: str) -> str:
    """`text` for a label or message, which Streamlit reads as Markdown."""
    unjoined = _REWRITTEN.sub("\\1\N{WORD JOINER}", " ".join(text.split()))
    return _PUNCTUATION.sub(lambda sign: f"\\{sign[0]}", unjoined)


def without_flags(sentence: str) -> str:
    """The readers name the command's flag in brackets. A page has a control for it instead."""
    return re.sub(r" \(--[a-z][^)]*\)", " under “How the file was understood”", sentence)


def across_pages(key: str) -> dict[str, Any]:
    """A widget's arguments for keeping its value across pages."""
    return {"key": key, "persist_state": "session"}


def own_words(text: str) -> str:
    """In the words that the plan on this page has for jobs and machines, as plain text: for a grid's heading."""
    return in_own_words(text, st.session_state["shown_plan"])


def own_label(text: str) -> str:
    """`own_words` for a label or heading, which Streamlit reads as Markdown."""
    return in_own_words(text, st.session_state["shown_plan"], escape_markdown)


def file_name(name: str) -> str:
    """Such as housing-site_report_2027-04-05.html."""
    subject, path = st.session_state.get("file_subject") or st.session_state["shown_plan"].name, PurePath(name)
    plan = re.sub(r"[\W_]+", "-", subject).strip("-").lower()[:60]
    return f"{plan or 'plan'}_{path.stem}_{date.today()}{path.suffix}"


def answer(sentence: str) -> None:
    """The page's headline, from plain text."""
    st.info(f"**{escape_markdown(own_words(sentence))}**")


def caption(text: str) -> None:
    """A small note, from plain text."""
    st.caption(escape_markdown(own_words(text)))


def problems(heading: str, causes: Sequence[str]) -> None:
    """An error box. `heading` is Markdown, and `causes` are plain text."""
    lines = [f"- {escape_markdown(cause)}" for cause in causes[:_MOST_PROBLEMS]]
    if len(causes) > _MOST_PROBLEMS:
        lines.append(f"- … and {len(causes) - _MOST_PROBLEMS} more")
    st.error("\n".join([f"**{heading}**", *lines]))


def choice(label: str, options: Sequence[str], key: str) -> str:
    """A row of buttons of which one is always on."""
    chosen = st.segmented_control(
        label,
        options,
        default=options[0],
        required=True,
        format_func=own_label,
        label_visibility="collapsed",
        **across_pages(key),
    )
    # The browser sends the label, which is unknown once the plan's words have changed.
    return chosen if chosen in options else options[0]


def chart(figure: go.Figure, key: str) -> None:
    """A figure with the dashboard's toolbar."""
    st.plotly_chart(figure, key=key, config=CONFIG)


def table(
    frame: pd.DataFrame,
    name: str,
    *,
    helps: dict[str, str] | None = None,
    hidden: Sequence[str] = (),
    wraps: bool = False,
    rows: Sequence[bool] | None = None,
    has_download: bool = True,
) -> DeltaGenerator:
    """A table, and the row below it that holds its CSV download. `helps` explains columns by how they begin.

    The `hidden` columns are only in the download, and so are the `rows` marked False. A table that `wraps` goes on
    below itself where a laptop's screen would clip it.
    """
    shown = as_text(frame) if len(frame) <= _ROWS_IN_FULL else merged(frame)
    if rows is not None:
        shown = shown[list(rows)]
    columns: dict[str, Any] = {}
    for column in shown.columns:
        hint = next((text for start, text in (helps or {}).items() if column.startswith(start)), None)
        label = heading_of(column, st.session_state["shown_plan"])
        is_number = pd.api.types.is_numeric_dtype(frame[column])
        if pd.api.types.is_float_dtype(shown[column]):
            columns[column] = st.column_config.NumberColumn(label, help=hint, format=_number_format(shown[column]))
        else:
            columns[column] = st.column_config.Column(label, help=hint, alignment="right" if is_number else "left")
    columns |= dict.fromkeys(hidden)
    height: Any = "content" if len(frame) <= _ROWS_IN_FULL else 460
    for part in _parts_that_fit(shown.drop(columns=list(hidden), errors="ignore")) if wraps else [None]:
        st.dataframe(
            shown,
            hide_index=True,
            column_order=part,
            column_config=columns,
            height=height,
            row_height=_ROW_PIXELS,
            placeholder="–",
        )
    with (buttons := st.container(horizontal=True, vertical_alignment="center", gap="medium")):
        if has_download:
            download(frame, name)
    return buttons


def _parts_that_fit(shown: pd.DataFrame) -> list[Any]:
    """The columns in groups of like width. Each begins with the first column, which names the rows."""
    first, *rest = shown.columns
    pixels = {
        name: _CELL_PADDING + _LETTER_PIXELS * max(len(str(cell)) for cell in (name, *shown[name]))
        for name in shown.columns
    }
    for count in range(1, len(rest) + 1):
        size = -(-len(rest) // count)
        parts = [[first, *rest[start : start + size]] for start in range(0, len(rest), size)]
        if all(sum(pixels[name] for name in part) <= _LAPTOP_PIXELS for part in parts):
            return parts
    return [None]


def note_stop() -> None:
    """From here on, this run of the page shows figures of work that was stopped."""
    st.session_state["shows_stopped_work"] = True


def name_files_after(subject: str) -> None:
    """From here on, this run of the page offers files that are about `subject`, and not about the plan."""
    st.session_state["file_subject"] = subject


def note_first_figures() -> None:
    """From here on, this run of the page shows figures that a search may still change."""
    st.session_state["shows_first_figures"] = True


def forget_marks() -> None:
    """Begin a run of a page that shows the plan, and no stopped work or first figures yet."""
    st.session_state.update(shows_stopped_work=False, shows_first_figures=False, file_subject=None)


def download(frame: pd.DataFrame, name: str, label: str = "Download as CSV") -> None:
    """A button for a table as CSV, rounded as on the screen. It is marked if the figures are not final."""
    decimal_comma, stopped = st.session_state["decimal_comma"], st.session_state["shows_stopped_work"]
    if stopped and "Status" not in frame:
        frame = frame.assign(Status="stopped early")
    if st.session_state["shows_first_figures"] and "Status" not in frame:
        frame = frame.assign(Status="first figures, before the search had ended")
    st.download_button(
        label,
        lambda: table_csv(rounded(frame), decimal_comma=decimal_comma),
        file_name(f"{name}-stopped.csv" if stopped else f"{name}.csv"),
        "text/csv",
        key=f"download_{name}",
        on_click="ignore",
        type="tertiary",
        icon=":material/download:",
    )


def _number_format(values: pd.Series) -> str:
    largest = np.nanmax(np.abs(values.to_numpy()), initial=0.0)
    if largest >= 1000:
        return "%,.0f"
    if largest >= 10:
        return "%,.1f"
    return "%.3g" if 0 < largest < 0.1 else "%.2f"

"""The paper's experiment, rerun, beside its published figures."""

import streamlit as st

from pages.components.display.widgets import answer, caption, chart, forget_marks, name_files_after, table
from pages.components.display.work import computed
from pages.components.frame import open_page
from stwt_core.analysis.study import PAPER_INSTANCES, reproduce, shipped_study, size_group, study_seconds
from stwt_core.model.uncertainty import CASES
from stwt_core.reporting.charts.trends import study_chart
from stwt_core.reporting.study_tables import study_tables, study_verdict
from stwt_core.reporting.wording import counted
from stwt_core.search.options import SearchOptions

inputs = open_page("The paper's study", names_plan=False)
top = st.container()
study = shipped = shipped_study()
with st.expander("Rerun a part of it"):
    names = st.multiselect(
        "Instances", PAPER_INSTANCES, ["ta001", "ta011"], lambda name: f"{name} ({size_group(name)})"
    )
    left, right = st.columns([3, 1])
    cases = left.multiselect("Cases", list(CASES), list(CASES), lambda kind: CASES[kind].title)
    copies = right.number_input("Copies", 2, 1000, 100, 10)
    options = SearchOptions(seed=inputs.options.seed)
    if names and cases:
        rerun = computed(
            "Rerun this part",
            (names, cases, copies, options),
            lambda run: reproduce(names, options, cases=cases, copies=copies, run=run),
            study_seconds(names, cases, copies),
            patience=0,
            has_figures=lambda part: part.rows,
        )
        if rerun and st.toggle("Show the rerun in place of the full study", value=True):
            study = rerun
        else:
            forget_marks()
name_files_after("paper study" if study is shipped else "paper study rerun")
with top:
    answer(study_verdict(study))
    st.markdown(
        "The paper: W. Bożejko, P. Rajba and M. Wodecki, *Stochastyczny problem przepływowy z "
        "terminami zakończenia operacji* (A stochastic flow shop with due dates for operations)."
    )
    caption(
        f"{'This is the run that comes with STWT' if study is shipped else 'This is your rerun'}: "
        f"{counted(len({row.instance for row in study.rows}), 'Taillard instance')}, {study.copies} copies each, "
        f"seed {study.seed}, STWT {study.version}, at the paper's settings: "
        "the sidebar's plan and spreads play no part. S is how far a sequence falls behind one chosen with hindsight; "
        "lower is better. ± is a 95% interval."
    )

tables = study_tables(study)
if "paper" in tables:
    st.header(tables["paper"][0], anchor=False)
    table(tables.pop("paper")[1], "paper")
    st.caption("The paper's random due dates are unpublished, so only size and direction can match.")
st.header("By size of instance", anchor=False)
left, right = st.columns(2)
figures = {"Stability Δ (%)": "delta", "Improvement on NEH (%)": "improvement"}
figure = left.selectbox("Figure", list(figures))
case = right.selectbox(
    "Case", list(dict.fromkeys(row.case for row in study.rows)), format_func=lambda kind: CASES[kind].title
)
chart(study_chart([row for row in study.rows if row.case == case], figures[figure], figure), "study")
for name, (title, content) in tables.items():
    st.subheader(title, anchor=False)
    table(content, name)

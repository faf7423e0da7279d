"""The start of every page: the menu, the sidebar and the heading."""

import streamlit as st

from pages.components import server, sidebar
from pages.components.display.widgets import escape_markdown, forget_marks, problems, without_flags
from pages.components.navigation import HOME, current_page, page, show_menu
from pages.components.state.draft import Draft
from pages.components.tab import arriving, reconnecting, saving
from pages.components.tab.cookie import cookie_script
from pages.components.tab.session import FILE, PageInputs, current_draft, current_inputs, keep_in_url, session
from stwt_core.model.errors import InputError
from stwt_core.model.progress_notes import progress_notes
from stwt_core.projects.sources import OPENING_EXAMPLE
from stwt_core.reporting.verdicts.phrases import listing
from stwt_core.reporting.wording import counted
from stwt_core.search.warming import COMPILING

_SHOP_EXAMPLES = {
    "site": ("A building site", "Trades come back to each plot, and work by a calendar."),
    "machining": ("A machine shop", "Each job has its own route, and machines share a setter."),
}
_MOST_MULTIPLIERS_NAMED = 2
_STYLE = """<style>
[data-testid="stMainBlockContainer"] { padding: 3.6rem 2.2rem 3rem }
[data-testid="stSidebarHeader"] { height: 1.2rem; margin-bottom: 0 }
[data-testid="stSidebarUserContent"] [data-testid="stVerticalBlock"] { gap: 0.5rem }
.st-key-weights [data-testid="stVerticalBlock"], .st-key-weights [data-testid="stHorizontalBlock"] { row-gap: 0 }
.st-key-weights [data-testid="stWidgetLabel"] { margin-bottom: 0.25rem }
h1 { padding: 0.4rem 0 0.3rem !important }
/* Earlier figures grey while new ones are worked out. Streamlit would wait for half a second. */
[data-testid="stMain"] [data-stale="true"] { transition: opacity 0.15s ease-in 0.15s }
/* The grid's own export would let a name such as =1+1 become a formula. Ours stands below it. */
[data-testid="stElementToolbarButton"]:has(button[aria-label="Download as CSV"]) { display: none }
/* It would state the limit for a saved project, which is not that for a table. */
[data-testid="stFileUploaderDropzoneInstructions"] { display: none }
/* Streamlit would cut a long figure short. */
[data-testid="stMetricValue"] { font-size: 1.6rem }
[data-testid="stMetric"] :is(div, p) { white-space: normal; overflow-wrap: anywhere }
/* First figures are greyed too, for as long as the search behind them shows its progress. */
[data-testid="stMain"]:has(.st-key-searching_behind [data-testid="stProgress"]) :is(
    [data-testid="stAlertContentInfo"], [data-testid="stPlotlyChart"], [data-testid="stDataFrame"],
    [data-testid="stMetric"]
) { opacity: 0.45 }
</style>"""


def open_page(title: str, *, names_plan: bool = True) -> PageInputs:
    """Draw the menu, the sidebar and the heading, and return what the page is to show."""
    st.set_page_config(f"{title} · STWT", layout="wide")
    current = current_page()
    forget_marks()
    st.session_state.pop("searching_behind", None)
    arriving.begin(current)
    saving.before_the_page()
    arriving.move_on(current)
    neighbours = show_menu(current, current_draft().is_simple)
    bookmark_place = reconnecting.watch_connection()
    places = sidebar.show_controls(current)
    draft = current_draft()
    st.html(_STYLE)
    # The title makes it another element on each page, so that it runs once there.
    script = f"/* {title} */ document.querySelector('[data-testid=stMain]').scrollTo(0, 0); "
    script += cookie_script(session().browser)
    st.sidebar.html(f"<script>{script}</script>", unsafe_allow_javascript=True)
    try:
        inputs = current_inputs()
    except InputError as error:
        problems("These multipliers take the plan beyond its limits.", error.problems)
        st.button("Undo the multipliers", on_click=draft.clear_multipliers)
        st.stop()
    st.session_state["shown_plan"] = inputs.plan
    _show_heading(title, current, neighbours, inputs if names_plan else None)
    if server.is_compiling_first_screen() and "has_paused" not in st.session_state:
        st.progress(0.0, COMPILING)
        _go_on_after_a_pause()
        st.stop()
    sidebar.show_values_in_use(places, inputs)
    with st.container():
        saving.save(inputs)
        keep_in_url(draft)
        reconnecting.leave_bookmark(bookmark_place)
        while session().notices:
            st.warning(escape_markdown(session().notices.pop()))
        if names_plan:
            _show_warnings(draft)
        upload = st.session_state.get("upload")
        if names_plan and current != "data" and upload and not upload.is_accepted:
            waiting = f"{upload.name} is not in use yet. Finish or cancel its import on the Data page."
            st.warning(escape_markdown(waiting), icon=":material/upload:")
    return inputs


@st.fragment(run_every=1)
def _go_on_after_a_pause() -> None:
    """While a page runs and the compiler takes the cores, a browser gets no turn to draw the controls."""
    if "has_paused" in st.session_state:
        st.rerun()
    st.session_state["has_paused"] = True


def _show_heading(title: str, current: str, neighbours: tuple[str, ...], inputs: PageInputs | None) -> None:
    with st.container(gap="xsmall"):
        with st.container(horizontal=True, vertical_alignment="center"):
            st.title(title, anchor=False, width="content")
            if inputs:
                st.caption(escape_markdown(_description(inputs)), text_alignment="right")
            if inputs and st.session_state["plan"] != FILE:
                _offer_ways_on(current, inputs.draft)
        if len(neighbours) > 1:
            with st.container(horizontal=True, gap="xsmall", key="neighbours"):
                for name in neighbours:
                    st.page_link(page(current if current == HOME and name == "compare" else name))


def _offer_ways_on(current: str, example: Draft) -> None:
    if current != "data" and st.button("Use my own file", icon=":material/upload:"):
        st.switch_page(page("data"))
    if example.is_simple:
        with st.popover("Shop examples", icon=":material/factory:"):
            for name, (label, about) in _SHOP_EXAMPLES.items():
                st.button(label, on_click=arriving.open_example, args=(name,), width="stretch")
                st.caption(about)
    else:
        st.button(
            "First example", icon=":material/arrow_back:", on_click=arriving.open_example, args=(OPENING_EXAMPLE,)
        )


def _description(inputs: PageInputs) -> str:
    plan, draft = inputs.plan, inputs.draft
    parts = [plan.name, counted(plan.n_jobs, *plan.words[:2]), counted(plan.n_machines, *plan.words[2:])]
    if plan.frozen:
        parts.append(f"{len(plan.frozen)} frozen")
    if draft.multipliers:
        parts.append(f"with your changes ({listing(draft.multipliers, _MOST_MULTIPLIERS_NAMED)})")
    elif draft.is_changed:
        parts.append("with your changes")
    return " · ".join(parts)


def _show_warnings(draft: Draft) -> None:
    """What is doubtful about the file stays beside every result, until the user has checked it."""
    if warnings := draft.instance.warnings:
        with st.container(horizontal=True, vertical_alignment="center"):
            st.warning(
                "\n\n".join(escape_markdown(without_flags(each)) for each in warnings), icon=":material/warning:"
            )
            st.button("I have checked this", on_click=lambda: draft.edit(draft.instance.replace(warnings=())))
    if notes := progress_notes(draft.instance):
        st.warning("\n\n".join(map(escape_markdown, notes)), icon=":material/update:")

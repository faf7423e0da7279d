"""Where a tab begins, and where it goes when another plan is opened."""

import streamlit as st

from pages.components.navigation import HOME, PLANNERS_ONLY, page
from pages.components.state.draft import Draft
from pages.components.tab import saving, settings
from pages.components.tab.session import current_draft, session

_PLANNERS_EXAMPLE = "site"
_ON_METHODS = (HOME, "compare", "stability", "sensitivity")


def home_of(draft: Draft) -> str:
    """The page on which a plan opens."""
    return "week" if draft.has_a_week else "compare"


def begin(current: str) -> None:
    """Open what a new tab's link names. One that names nothing leads to this browser's last project."""
    if "session" in st.session_state:
        return
    named = settings.names_in_url()
    workspace = session()
    if "project" in named:
        saving.load(workspace.open, st.query_params["project"])
    elif not named and (key := workspace.last_project()):
        saving.load(workspace.open, key)
    elif not named and current in PLANNERS_ONLY:
        st.session_state["plan"] = _PLANNERS_EXAMPLE
    if current == HOME and named <= {"plan", "project"}:  # with a setting, it is a link to that comparison
        go_home()


def go_home() -> None:
    """Have the next run turn to the page on which the plan in use opens."""
    st.session_state["goes_home"] = True


def open_example(name: str) -> None:
    """A callback that shows an example on its own first page."""
    st.session_state["plan"] = name
    go_home()


def note_choice(current: str) -> None:
    """A callback for the choice of a plan. The page stays, unless it is not where that plan belongs."""
    draft = current_draft()
    if (current in _ON_METHODS and draft.has_a_week) or (current in PLANNERS_ONLY and draft.is_simple):
        go_home()


def move_on(current: str) -> None:
    """Leave this page if `go_home` has asked for another."""
    if st.session_state.pop("goes_home", False):
        home = home_of(current_draft())
        if home != ("compare" if current == HOME else current):
            st.switch_page(page(home))

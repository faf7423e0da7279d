"""The pages, and the two menus that lead to them: one for the paper's problem, and one for a planner's week.

An entry of a menu holds one page or several. The others of its pages are links beside the heading.
"""

from pathlib import Path
from typing import Literal

import streamlit as st

FOLDER = Path(__file__).resolve().parent.parent
Menu = dict[str, tuple[str, ...]]

HOME = "home"  # Compare at the bare URL
TITLES = {
    "compare": "Compare",
    "stability": "Stability",
    "sensitivity": "Sensitivity",
    "schedule": "Schedule",
    "week": "Lists",
    "overview": "Overview",
    "progress": "Progress",
    "delays": "Why",
    "remedies": "Remedies",
    "quote": "Quote",
    "data": "The plan",
    "spreads": "Spreads",
    "projects": "Projects",
    "export": "Export",
    "study": "The paper's study",
}
SIMPLE_MENU: Menu = {
    "Compare": ("compare",),
    "Stability": ("stability",),
    "Sensitivity": ("sensitivity",),
    "Schedule": ("schedule",),
    "Data": ("data", "spreads", "projects"),
    "Export": ("export",),
    "The paper's study": ("study",),
}
PLANNER_MENU: Menu = {
    "This week": ("week", "overview", "progress"),
    "Schedule": ("schedule",),
    "Delays": ("delays", "remedies"),
    "Quote": ("quote",),
    "Compare": ("compare", "stability", "sensitivity", "study"),
    "Data": ("data", "spreads", "projects"),
    "Export": ("export",),
}
PLANNERS_ONLY = TITLES.keys() - {name for names in SIMPLE_MENU.values() for name in names}


def page(name: str, title: str | None = None, visibility: Literal["visible", "hidden"] = "hidden") -> st.Page:
    """The page in `pages/<name>.py`, for a link or a switch."""
    # No icon: Streamlit would make it the tab's too, and fetch that from another host.
    return st.Page(
        FOLDER / f"{_file_of(name)}.py",
        title=title or TITLES[_file_of(name)],
        url_path=name,
        default=name == HOME,
        visibility=visibility,
    )


def _file_of(name: str) -> str:
    return "compare" if name == HOME else name


def navigation() -> st.Page:
    """Show the menu as this tab last had it. Each page calls this too: a cold server runs one without dashboard.py."""
    entries: dict[str, str] = st.session_state.get("menu_entries", {})
    visible = [page(name, title, "visible") for name, title in entries.items()]
    hidden = [page(name) for name in (HOME, *TITLES) if name not in entries]
    return st.navigation(visible + hidden, position="top")


def current_page() -> str:
    """The name of the page that is running."""
    return navigation().url_path or HOME


def show_menu(current: str, is_simple: bool) -> tuple[str, ...]:
    """Show the menu with the `current` page's entry marked. Returns the pages of that entry."""
    menu = SIMPLE_MENU if is_simple and current not in PLANNERS_ONLY else PLANNER_MENU
    entries = {current if _file_of(current) in names else names[0]: title for title, names in menu.items()}
    if entries != st.session_state.get("menu_entries"):
        st.session_state["menu_entries"] = entries
        navigation()
    return menu[entries[current]]

"""The table of pages."""

from pathlib import Path

import streamlit as st

FOLDER = Path(__file__).resolve().parent.parent
PAGES = {
    "compare": ("Compare", "leaderboard"),
    "schedule": ("Schedule", "view_timeline"),
    "stability": ("Stability", "anchor"),
    "sensitivity": ("Sensitivity", "tune"),
    "data": ("Data", "table"),
    "export": ("Export", "download"),
    "study": ("Study", "science"),
}


def page(name: str) -> st.Page:
    title, icon = PAGES[name]
    is_first = name == "compare"
    path = "home" if is_first else name  # the first page's URL is always the bare one
    return st.Page(FOLDER / f"{name}.py", title=title, icon=f":material/{icon}:", url_path=path, default=is_first)


def navigation() -> st.Page:
    """Show the menu. Each page calls this too: a cold server runs a linked page without dashboard.py."""
    alias = st.Page(FOLDER / "compare.py", title="Compare", url_path="compare", visibility="hidden")
    return st.navigation([*map(page, PAGES), alias], position="top")

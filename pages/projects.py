"""The projects that this browser has opened, and the open one's name, link and earlier versions."""

import streamlit as st

from pages.components.display.widgets import answer, caption, escape_markdown, problems
from pages.components.frame import open_page
from pages.components.state.draft import Draft, SavedAs
from pages.components.tab import arriving, saving
from pages.components.tab.session import session
from stwt_core.model.errors import InputError
from stwt_core.model.plan_arguments import USUAL_WORDS
from stwt_core.projects.database import StorageError, time_text


def open_at_home(key: str) -> None:
    """Open a project, and go on to its first page unless there is something to read first."""
    saving.load(session().open, key)
    if not session().notices:
        arriving.go_home()


def rename(name: str, words: list[str]) -> None:
    """If it fails, the form keeps what was typed."""
    try:
        session().rename(name, words)
    except InputError as error:
        problems("This cannot be used, so nothing has changed.", error.problems)
    else:
        st.rerun()


def show_open_project(draft: Draft, saved: SavedAs) -> None:
    """Its link, name and versions."""
    plan, workspace = draft.instance, session()
    st.caption("Its link. Whoever has it can see and change the project; nobody else can.")
    st.code(f"{(st.context.url or '').rpartition('/')[0]}/?project={saved.key}", None)
    with st.form(f"names_{draft.id}", border=False), st.container(horizontal=True, vertical_alignment="bottom"):
        name = st.text_input("Name", plan.name, 100)
        words = [
            st.text_input(f"Your word for “{usual}”", own, 30, width=170)
            for usual, own in zip(USUAL_WORDS, plan.words, strict=True)
        ]
        is_sent = st.form_submit_button("Rename")
    if is_sent:
        rename(name, words)
    versions = {each.number: f"{each.when}: {each.what}" for each in workspace.database.versions(saved.key)}
    with st.container(horizontal=True, vertical_alignment="bottom"):
        chosen = st.selectbox(
            "Earlier versions", list(versions)[1:], format_func=lambda number: f"{number}. {versions[number]}"
        )
        st.button("Go back to it", disabled=chosen is None, on_click=saving.load, args=(workspace.go_back, chosen))
        st.button("Make a copy", on_click=workspace.copy)
        with st.popover("Delete"):
            st.write(
                "The project and all its versions are deleted for everyone who has its link. This cannot be undone."
            )
            st.button("Delete it for good", on_click=saving.delete, type="primary")


inputs = open_page("Projects")
try:
    if saved := inputs.draft.saved_as:
        answer(f"{inputs.plan.name} is saved with every change.")
        show_open_project(inputs.draft, saved)
    else:
        answer(
            "A project begins when you open your own file, or change an example's data. It is saved with every change."
        )
    listed = session().database.listed(session().browser)
except StorageError as error:
    problems("The projects cannot be listed.", error.problems)
    st.stop()

st.header("Opened in this browser", anchor=False)
for row, (key, name, saved_at) in enumerate(listed):
    with st.container(horizontal=True, vertical_alignment="center"):
        st.button(
            escape_markdown(name),
            key=f"open_{row}",
            icon=":material/folder_open:",
            on_click=open_at_home,
            args=(key,),
        )
        st.caption(f"Last saved {time_text(saved_at)}")
if not listed:
    caption("None yet. A project from another browser opens by its link.")

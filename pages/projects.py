"""The projects that this browser has opened, and the open one's name, link and earlier versions."""

from datetime import datetime

import streamlit as st

from pages.components import saving
from pages.components.draft import Draft, SavedAs
from pages.components.line_forms import apply_edit
from pages.components.navigation import page
from pages.components.sidebar import open_page
from pages.components.widgets import answer, caption, escape_markdown, problems
from stwt_core.model.plan_arguments import USUAL_WORDS
from stwt_core.projects.database import Database, StorageError


def when(seconds: float) -> str:
    return f"{datetime.fromtimestamp(seconds):%d %b %Y, %H:%M:%S}"


def open_at_week(key: str) -> None:
    saving.open_saved(key)
    st.session_state["goes_to_week"] = not saving.session().notices


def copy(draft: Draft) -> None:
    draft.edit(draft.instance.replace(name=f"Copy of {draft.instance.name}"))
    draft.saved_as = None


def delete(key: str) -> None:
    try:
        Database().delete(key)
    except StorageError as error:
        saving.session().notices.append(str(error))
    else:
        saving.close_project()


def show_open_project(draft: Draft, saved: SavedAs) -> None:
    plan = draft.instance
    st.caption("Its link. Whoever has it can see and change the project; nobody else can.")
    st.code(f"{(st.context.url or '').rpartition('/')[0]}/week?project={saved.key}", None)
    with st.form(f"names_{draft.id}", border=False), st.container(horizontal=True, vertical_alignment="bottom"):
        name = st.text_input("Name", plan.name, 100)
        words = [
            st.text_input(f"Your word for “{usual}”", own, 30, width=170)
            for usual, own in zip(USUAL_WORDS, plan.words, strict=True)
        ]
        is_sent = st.form_submit_button("Rename")
    if is_sent:
        apply_edit(draft, lambda: plan.replace(name=name.strip() or plan.name, words=words))
    versions = {each.number: f"{when(each.saved_at)}: {each.what}" for each in Database().versions(saved.key)}
    with st.container(horizontal=True, vertical_alignment="bottom"):
        chosen = st.selectbox(
            "Earlier versions", list(versions)[1:], format_func=lambda number: f"{number}. {versions[number]}"
        )
        st.button("Go back to it", disabled=chosen is None, on_click=saving.open_saved, args=(saved.key, chosen))
        st.button("Make a copy", on_click=copy, args=(draft,))
        with st.popover("Delete"):
            st.write(
                "The project and all its versions are deleted for everyone who has its link. This cannot be undone."
            )
            st.button("Delete it for good", on_click=delete, args=(saved.key,), type="primary")


inputs = open_page("Projects")
try:
    if saved := inputs.draft.saved_as:
        answer(f"{inputs.plan.name} is saved with every change.")
        show_open_project(inputs.draft, saved)
    else:
        answer(
            "A project begins when you open your own file, or change an example's data. It is saved with every change."
        )
    listed = Database().listed(saving.browser_key())
except StorageError as error:
    problems("The projects cannot be listed.", error.problems)
    st.stop()

st.header("Opened in this browser", anchor=False)
if st.session_state.pop("goes_to_week", False):
    st.switch_page(page("week"))
for key, name, saved_at in listed:
    with st.container(horizontal=True, vertical_alignment="center"):
        st.button(
            escape_markdown(name),
            key=f"open_{key}",
            icon=":material/folder_open:",
            on_click=open_at_week,
            args=(key,),
        )
        st.caption(f"Last saved {when(saved_at)}")
if not listed:
    caption("None yet. A project from another browser opens by its link.")

"""Keeping the user's project in the database: at every run of a page, whatever has changed is saved."""

from collections.abc import Callable

import streamlit as st

from pages.components.display.widgets import escape_markdown, file_name
from pages.components.tab import settings
from pages.components.tab.session import FILE, PageInputs, current_draft, session, show_project
from stwt_core.model.errors import InputError
from stwt_core.projects.database import ConflictError, StorageError


def attempt(change: Callable[..., None], *arguments: object) -> None:
    """Make one of the workspace's changes. If it is refused, the page says why."""
    try:
        change(*arguments)
    except InputError as error:
        session().notices.append(str(error))


def load(change: Callable[..., None], *arguments: object) -> None:
    """Make a change that opens a saved version, and show that with its settings."""
    try:
        change(*arguments)
    except InputError as error:
        session().notices.append(str(error))
    else:
        show_project(has_settings=True)


def delete() -> None:
    """Delete the open project, and show the first example."""
    attempt(session().delete)
    if FILE not in session().drafts:
        st.session_state.update(plan=settings.SETTINGS["plan"].default, upload=None)


def before_the_page() -> None:
    """Give a project its settings back, and make a project of an edited example."""
    workspace, draft = session(), current_draft()
    if st.session_state["plan"] == FILE:
        if workspace.return_to_project():
            settings.adopt(draft.project)
    elif draft.has_own_data:
        workspace.make_project_of(draft)
        st.session_state["plan"] = FILE


def save(inputs: PageInputs) -> None:
    """Save the project if it has changed, and say so if that is not possible."""
    if st.session_state["plan"] != FILE:
        return
    inputs.draft.take_settings(inputs.uncertainty, inputs.options, inputs.scenarios)
    try:
        session().save()
    except ConflictError:
        _show_conflict()
    except StorageError as error:
        st.error(
            f"**Your latest changes are not saved.** {escape_markdown(str(error))} Download the project to keep them."
        )
        content = inputs.draft.project.to_bytes
        st.download_button(
            "Download the project", content, file_name("project.json"), on_click="ignore", type="primary"
        )


def _show_conflict() -> None:
    workspace = session()
    saved = workspace.draft.saved_as
    assert saved is not None
    head = workspace.database.head(saved.key)
    message = f"**This project was {'deleted' if head is None else 'changed'} in another tab.**"
    if not workspace.draft.is_saved:
        message += " Your changes here are not saved."
    st.error(message)
    with st.container(horizontal=True):
        if head is not None:
            st.button("Load the other version", on_click=load, args=(workspace.open, saved.key), type="primary")
            hint = "The other stays among the earlier versions."
            st.button("Keep mine", on_click=attempt, args=(workspace.keep_mine, head), help=hint)
        st.button("Save mine as a new project", on_click=workspace.save_as_new)

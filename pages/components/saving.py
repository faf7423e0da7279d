"""Keeping the user's project in the database: at every run of a page, whatever has changed is saved."""

import re
from dataclasses import fields, replace

import streamlit as st

from pages.components import settings
from pages.components.draft import Draft, SavedAs
from pages.components.session import FILE, PageInputs, current_draft, open_project, session
from pages.components.widgets import escape_markdown, file_name
from stwt_core.model.errors import InputError
from stwt_core.projects.database import PUBLISHED, SETTINGS, ConflictError, Database, StorageError, new_key
from stwt_core.projects.project import Project

_COOKIE = "stwt_browser"
_COOKIE_SECONDS = 400 * 86_400  # the longest that browsers allow


def browser_key() -> str:
    """A secret in this browser's cookie, by which it finds the projects that it has opened."""
    if "browser" not in st.session_state:
        given = st.context.cookies.get(_COOKIE)
        st.session_state["browser"] = (
            given if isinstance(given, str) and re.fullmatch(r"[\w-]{24}", given, re.ASCII) else new_key()
        )
    return st.session_state["browser"]


def cookie_script() -> str:
    return f'document.cookie = "{_COOKIE}={browser_key()}; path=/; max-age={_COOKIE_SECONDS}; samesite=strict";'


def open_saved(key: str, version: int | None = None) -> None:
    """Make a saved project the plan in use. An earlier `version` is saved as the latest."""
    database = Database()
    try:
        if (head := database.head(key)) is None:
            raise InputError("This link leads to no project. It may have been deleted, or be incomplete.")
        project = Project.from_bytes(content := database.content(key, version or head))
        if version:
            head = database.save(
                key, head, project.instance.name, content, "Went back to an earlier version", restores=version
            )
    except InputError as error:
        session().notices.append(str(error))
        return
    open_project(project, has_settings=True)
    session().drafts[FILE].saved_as = SavedAs(key, head)
    try:
        database.note_visit(browser_key(), key)
    except StorageError:  # a full disk must not keep a project from opening
        session().notices.append("This project could not be added to your list. Keep its link.")


def before_the_page() -> None:
    """Open the project of a link, follow another tab's change, and make a project of an edited example."""
    is_new = "session" not in st.session_state
    session()
    if is_new and (key := st.query_params.get("project")):
        open_saved(key)
    draft = current_draft()
    if st.session_state["plan"] != FILE and draft.has_own_data:
        session().drafts = {name: other for name, other in session().drafts.items() if other is not draft} | {
            FILE: draft
        }
        st.session_state["plan"] = FILE


def save(inputs: PageInputs) -> None:
    """Save the project if it has changed, and say so if that is not possible."""
    draft, project = inputs.draft, inputs.project(inputs.draft.order)
    if st.session_state["plan"] != FILE:
        return
    try:
        _save(draft, project)
    except ConflictError:
        _show_conflict(draft, project)
    except StorageError as error:
        st.error(
            f"**Your latest changes are not saved.** {escape_markdown(str(error))} Download the project to keep them."
        )
        st.download_button(
            "Download the project", project.to_bytes, file_name("project.json"), on_click="ignore", type="primary"
        )


def _save(draft: Draft, project: Project) -> None:
    database, saved = Database(), draft.saved_as
    if saved is None:
        draft.saved_as = SavedAs(database.create(project.instance.name, project.to_bytes(), "Opened"), 1, project)
        database.note_visit(browser_key(), draft.saved_as.key)
        return
    if saved.project is None:  # just opened: the sidebar's rounding of a setting is no change
        saved.project = project
    if project != saved.project:
        saved.version = database.save(
            saved.key, saved.version, project.instance.name, project.to_bytes(), _what_changed(saved.project, project)
        )
        saved.project = project
    elif database.head(saved.key) != saved.version:
        raise ConflictError


def _what_changed(old: Project, new: Project) -> str:
    changed = {each.name for each in fields(new) if getattr(old, each.name) != getattr(new, each.name)}
    before, after = old.instance, new.instance
    if "published" in changed and before.job_ids == after.job_ids and before.jobs == after.jobs:
        return PUBLISHED
    if "instance" not in changed:
        return "Changed the sequence" if changed & {"order", "pinned"} else SETTINGS
    if before.n_jobs != after.n_jobs:
        return f"Went from {before.n_jobs} to {after.n_jobs} jobs"
    has_moved_on = before.as_of != after.as_of or before.finished.sum() != after.finished.sum()
    return "Entered progress" if has_moved_on else "Renamed it" if before.name != after.name else "Edited the plan"


def _show_conflict(draft: Draft, project: Project) -> None:
    saved = draft.saved_as
    assert saved is not None
    head = Database().head(saved.key)

    def keep_mine() -> None:
        saved.version, saved.project = head or 0, replace(project, threshold=project.threshold + 1)

    unsaved = " Your changes here are not saved." * (project != saved.project)
    st.error(f"**This project was {'deleted' if head is None else 'changed'} in another tab.**{unsaved}")
    with st.container(horizontal=True):
        if head is not None:
            st.button("Load the other version", on_click=open_saved, args=(saved.key,), type="primary")
            st.button("Keep mine", on_click=keep_mine, help="The other stays among the earlier versions.")
        st.button("Save mine as a new project", on_click=setattr, args=(draft, "saved_as", None))


def undo(draft: Draft) -> None:
    saved = draft.saved_as
    try:
        versions = {each.number: each for each in Database().versions(saved.key)} if saved else {}
    except StorageError as error:
        session().notices.append(str(error))
        return
    if saved and saved.version != max(versions, default=0):
        session().notices.append("Nothing was undone: the project was changed in another tab.")
    elif saved and (earlier := versions[saved.version].undoes_to) in versions:
        open_saved(saved.key, earlier)
    else:
        session().notices.append("There is nothing to undo.")


def close_project() -> None:
    session().drafts.pop(FILE, None)
    st.session_state.update(plan=settings.SETTINGS["plan"].default, upload=None)

"""The file that a user brought, and the attempt to read it."""

import uuid
from dataclasses import dataclass, field, replace
from typing import Any

import streamlit as st

from pages.components import settings
from pages.components.draft import Draft
from pages.components.session import FILE, session
from stwt_core.model.errors import AmbiguousInputError, InputError
from stwt_core.projects.project import Project
from stwt_core.projects.sources import ProjectReading, open_bytes
from stwt_core.reading.options import ReadOptions
from stwt_core.reading.plans import Column, Reading, preview_columns
from stwt_core.search.algorithms import OWN


@dataclass
class Upload:
    """`reading` is the last that succeeded, and `error` is set if the latest attempt failed."""

    name: str
    data: bytes
    options: ReadOptions = field(default_factory=ReadOptions)
    reading: Reading | None = None
    error: InputError | None = None
    columns: tuple[Column, ...] = ()
    has_dates: bool = False
    id: str = ""  # new after each attempt, so that its widgets start afresh


def current_upload() -> Upload | None:
    return st.session_state.get("upload")


def open_upload(name: str, data: bytes) -> None:
    st.session_state["upload"] = Upload(name, data)
    read_again()


def read_again(**changes: Any) -> None:
    """Read the file with some options changed. If that fails, the plan in use stays. Call it from a callback."""
    upload: Upload = st.session_state["upload"]
    if changes.keys() & {"instance", "layout", "header", "separator", "encoding"}:
        changes["roles"] = None  # the columns may be others now
    if changes.keys() & {"roles"}:
        changes["machine_order"] = None
    upload.options, upload.id = replace(upload.options, **changes), uuid.uuid4().hex[:8]
    try:
        with st.spinner("Reading the file"):
            reading = open_bytes(upload.data, upload.name, upload.options)
    except InputError as error:
        upload.error, upload.columns = error, preview_columns(upload.data, upload.name, upload.options)
        upload.has_dates |= isinstance(error, AmbiguousInputError) and error.option == "calendar"
        return
    upload.reading, upload.error, upload.columns = reading, None, reading.columns
    project = Project(reading.instance)
    if isinstance(reading, ProjectReading) and reading.project:
        project = reading.project
        settings.adopt(project)
        st.session_state["shown_order"] = OWN
    session().drafts[FILE] = Draft(project)
    st.session_state["plan"] = FILE

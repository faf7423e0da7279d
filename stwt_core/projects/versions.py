"""A saved project's versions: reading them, and naming what changed from one to the next."""

import json
from collections.abc import Iterable
from dataclasses import fields
from typing import NamedTuple

from stwt_core.model.errors import InputError
from stwt_core.model.instance import Instance
from stwt_core.projects.database import OPENED, PUBLISHED, SETTINGS, DamagedError, Database, StorageError
from stwt_core.projects.project import VERSION, Project


class Readable(NamedTuple):
    """A version that could be read."""

    number: int
    project: Project


def read_version(database: Database, key: str, number: int) -> Project:
    """Raises `DamagedError` if that version is lost for good, and `StorageError` if it may be read later."""
    content = database.content(key, number)
    try:
        return Project.from_bytes(content)
    except InputError as error:
        if _is_from_a_newer_release(content):
            raise StorageError(*error.problems) from None
        raise DamagedError(f"Version {number} of the project is damaged. {error}") from None


def first_readable(database: Database, key: str, numbers: Iterable[int]) -> Readable | None:
    """The first of these versions that is not damaged."""
    for number in numbers:
        try:
            return Readable(number, read_version(database, key, number))
        except DamagedError:
            continue
    return None


def undo_path(database: Database, key: str, number: int) -> list[int]:
    """The versions that one undo after another would reach from this one."""
    parents = {version.number: version.undoes_to for version in database.versions(key)}
    path: list[int] = []
    earlier = parents.pop(number, None)
    while earlier is not None and earlier in parents:
        path.append(earlier)
        earlier = parents.pop(earlier)
    return path


def project_as_opened(database: Database, key: str, number: int) -> Project | None:
    """The file or example from which this version was edited. None if it is that itself, or if that is lost."""
    reasons = {version.number: version.what for version in database.versions(key)}
    line = [number, *undo_path(database, key, number)]
    origin = next((each for each in line if reasons.get(each, "").startswith(OPENED)), line[-1])
    readable = None if origin == number else first_readable(database, key, [origin])
    return readable.project if readable else None


def what_changed(old: Project, new: Project) -> str:
    """The line for `new` in the list of versions."""
    changed = {each.name for each in fields(new) if getattr(old, each.name) != getattr(new, each.name)}
    before, after = old.instance, new.instance
    if "instance" in changed and _differ_in_hours(before, after):
        return "Changed hours or crews"
    if "published" in changed and before.job_ids == after.job_ids and before.jobs == after.jobs:
        return PUBLISHED
    if changed == {"remedies"}:
        return "Changed the remedies"
    if "instance" not in changed:
        return "Changed the sequence" if changed & {"order", "pinned"} else SETTINGS
    if before.n_jobs != after.n_jobs:
        return f"Went from {before.n_jobs} to {after.n_jobs} jobs"
    if before.as_of != after.as_of or before.finished.sum() != after.finished.sum():
        return "Entered progress"
    if before.name != after.name:
        return "Renamed it"
    return "Edited the plan"


def _differ_in_hours(before: Instance, after: Instance) -> bool:
    is_same_work = before.jobs == after.jobs and before.as_of == after.as_of
    hours = [(plan.stage_calendars, plan.unit_calendars, plan.list_hires()) for plan in (before, after)]
    return is_same_work and hours[0] != hours[1]


def _is_from_a_newer_release(content: bytes) -> bool:
    try:
        return json.loads(content)["version"] > VERSION
    except (ValueError, TypeError, KeyError, RecursionError):
        return False

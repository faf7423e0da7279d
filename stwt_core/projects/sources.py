"""Where a plan can come from: a data file, a project file, a bundled example or Taillard's set."""

import os
from dataclasses import dataclass, replace
from datetime import date
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

from stwt_core.model.errors import InputError
from stwt_core.model.generate import TAILLARD, taillard
from stwt_core.model.instance import Instance
from stwt_core.model.workcalendar import Calendar
from stwt_core.reading.cells.grid import MAX_BYTES
from stwt_core.reading.options import ReadOptions
from stwt_core.reading.plans import Reading, read_bytes

if TYPE_CHECKING:
    from stwt_core.projects.project import Project

_EXAMPLE_FOLDER = Path(__file__).resolve().parent.parent / "examples"


class Example(NamedTuple):
    title: str
    time_unit: str
    calendar: Calendar | None


EXAMPLES = {
    "road": Example(
        "Road construction (invented)",
        "days",
        Calendar(date(2027, 3, 1), holidays=(date(2027, 3, 29), date(2027, 5, 3), date(2027, 5, 27))),
    ),
    "workshop": Example("Workshop (invented)", "hours", None),
}


@dataclass(frozen=True)
class ProjectReading(Reading):
    """A project file's plan, with the settings that were saved beside it."""

    project: "Project | None" = None


def load(source: str | os.PathLike[str], options: ReadOptions = ReadOptions()) -> Instance:
    """The plan in a file, an example ("road", "workshop") or "ta001" to "ta120". See `read` for the notes."""
    return read(source, options).instance


def read(source: str | os.PathLike[str], options: ReadOptions = ReadOptions()) -> Reading:
    """Like `load`, with a note on every guess that was made."""
    return open_source(os.fspath(source), options, seed=0, weight_range=(1, 10))


def open_source(source: str, options: ReadOptions, *, seed: int, weight_range: tuple[int, int]) -> Reading:
    """A file of that name goes before an example or an instance."""
    if not os.path.isfile(source):
        if source in EXAMPLES:
            return _with_calendar(open_example(source), options)
        if source in TAILLARD:
            note = f"Due dates and penalties were drawn by the paper's rule, from seed {seed}."
            return _with_calendar(Reading(taillard(source, seed=seed, weight_range=weight_range), (note,)), options)
    try:
        with open(source, "rb") as file:
            data = file.read(MAX_BYTES + 1)
    except (OSError, ValueError) as error:
        raise InputError(
            f"'{source}' cannot be opened: {getattr(error, 'strerror', None) or error}. "
            f"Give a file, an example ({', '.join(EXAMPLES)}) or one of ta001 to ta120."
        ) from None
    return open_bytes(data, Path(source).name, options)


def open_bytes(data: bytes, name: str, options: ReadOptions = ReadOptions()) -> Reading:
    """The content of a data file or a project file."""
    if not _is_json(data):
        return read_bytes(data, name, options)
    from stwt_core.projects.project import Project  # brings the solver, which reading a table does without

    project = Project.from_bytes(data)
    note = "This is a project file: its multipliers are applied, and its settings are the defaults."
    return ProjectReading(project.plan, (note,), project=project)


def open_example(name: str) -> Reading:
    title, time_unit, calendar = EXAMPLES[name]
    plan = read_bytes((_EXAMPLE_FOLDER / f"{name}.csv").read_bytes(), name).instance
    plan = plan.replace(name=title, time_unit=time_unit, currency="EUR", calendar=calendar)
    return Reading(plan, ("This is an example: its data is invented.",))


def _with_calendar(reading: Reading, options: ReadOptions) -> Reading:
    plan = reading.instance
    changed = plan.replace(calendar=options.calendar or plan.calendar, time_unit=options.time_unit or plan.time_unit)
    return replace(reading, instance=changed)


def _is_json(data: bytes) -> bool:
    """Whether a file is meant as JSON, in whichever Unicode encoding an editor left it."""
    start = data[:400].replace(b"\0", b"").lstrip(b"\xef\xbb\xbf\xff\xfe")
    return b"".join(start.split()).startswith(b'{"')

"""Where a plan can come from: data files, a project file, a bundled example or Taillard's set."""

import os
from collections.abc import Mapping, Sequence
from dataclasses import fields, replace
from datetime import date
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple

from stwt_core.model.errors import AmbiguousInputError, InputError
from stwt_core.model.generate import TAILLARD, taillard
from stwt_core.model.instance import Instance
from stwt_core.model.plan_arguments import USUAL_WORDS
from stwt_core.model.remedies import Remedy
from stwt_core.model.workcalendar import TIME_UNITS, Calendar
from stwt_core.projects.products import routing_for
from stwt_core.projects.project_reading import ProjectReading
from stwt_core.projects.signature import MAX_PROJECT_BYTES, is_project
from stwt_core.reading.assembly import in_machine_order
from stwt_core.reading.judging import holiday_notes
from stwt_core.reading.line.crews import on_crews_of
from stwt_core.reading.notes import Caution
from stwt_core.reading.options import ReadOptions
from stwt_core.reading.parts import File
from stwt_core.reading.plans import NO_DUE_DATES, Reading, read_files, unused_options
from stwt_core.reading.progress_file import read_progress
from stwt_core.reading.record_columns import RecordColumns
from stwt_core.reading.remedies import remedies_in

if TYPE_CHECKING:
    from stwt_core.model.history import Records

_EXAMPLE_FOLDER = Path(__file__).resolve().parent.parent / "examples"
_FOR_ANY_PLAN = ("calendar", "time_unit", "machine_order", "per_day", "as_of")

Source = str | os.PathLike[str]


class Example(NamedTuple):
    """What a bundled example's CSV files do not say."""

    title: str
    time_unit: str
    calendar: Calendar | None
    words: tuple[str, ...] = USUAL_WORDS

    @property
    def label(self) -> str:
        """Short enough for a selector."""
        return self.title.removesuffix(" (invented)")


OPENING_EXAMPLE = "metalwork"
EXAMPLES = {
    OPENING_EXAMPLE: Example("Metalwork line (invented)", "hours", None),
    "housing": Example(
        "Housing site (invented)",
        "days",
        Calendar(date(2027, 4, 5), holidays=(date(2027, 5, 3), date(2027, 5, 31))),
        ("house", "houses", "trade", "trades"),
    ),
    "coating": Example(
        "Coating shop (invented)", "minutes", Calendar(date(2027, 4, 5), "minutes", hours=((6, 10), (10.5, 14.5)))
    ),
    "road": Example(
        "Road construction (invented)",
        "days",
        Calendar(date(2027, 3, 1), holidays=(date(2027, 3, 29), date(2027, 5, 3), date(2027, 5, 27))),
    ),
    "workshop": Example("Workshop (invented)", "hours", None),
    "site": Example(
        "Building site (invented)",
        "days",
        Calendar(date(2027, 4, 5), holidays=(date(2027, 5, 3), date(2027, 5, 31), date(2027, 8, 30))),
        ("plot", "plots", "trade", "trades"),
    ),
    "machining": Example("Machine shop (invented)", "hours", Calendar(date(2027, 4, 5), "hours", hours=(7, 15))),
}


def load(source: Source | Sequence[Source], options: ReadOptions = ReadOptions()) -> Instance:
    """The plan in one or several files, an example such as "housing", or "ta001" to "ta120". `read` has the notes."""
    return read(source, options).instance


def read(source: Source | Sequence[Source], options: ReadOptions = ReadOptions()) -> Reading:
    """Like `load`, with a note on every guess that was made."""
    sources = [source] if isinstance(source, str | os.PathLike) else source
    return open_sources([os.fspath(each) for each in sources], options)


def open_sources(
    sources: Sequence[str],
    options: ReadOptions,
    *,
    calendar: Mapping[str, Any] | None = None,
    recipe: str | None = None,
    seed: int = 0,
    weight_range: tuple[int, int] = (1, 10),
) -> Reading:
    """A file of that name goes before an example or an instance.

    `calendar` holds changes to the plan's own calendar, and `recipe` names a project that the files renew.
    """
    if not sources:
        raise InputError("Give at least one file.")
    first, ready = sources[0], None
    if first in EXAMPLES and not os.path.isfile(first):
        ready = open_example(first)
    elif first in TAILLARD and not os.path.isfile(first):
        note = f"Due dates and penalties were drawn by the paper's rule, from seed {seed}."
        ready = Reading(taillard(first, seed=seed, weight_range=weight_range), (note,))
    files = [] if ready else list(map(file_at, sources))
    if files and is_project(files[0][1]):
        ready = _of_project(files[0][1])
    if ready and (recipe or len(sources) > 1):
        raise InputError(f"'{first}' is a whole plan, and takes neither further files nor a recipe.")
    if ready:
        own = _changed(ready.instance.calendar, calendar, ready.instance.time_unit)
        return _with_options(ready, replace(options, calendar=own) if calendar else options)
    if recipe is None:
        return read_files(files, replace(options, calendar=_changed(options.calendar, calendar, options.time_unit)))
    from stwt_core.projects import recipes
    from stwt_core.projects.project import Project

    project = Project.from_bytes(file_at(recipe)[1])
    options = recipes.options_from(project, files, options)
    reading = read_files(files, replace(options, calendar=_changed(options.calendar, calendar, options.time_unit)))
    return recipes.renewed(project, reading, options)


def file_at(source: str) -> File:
    """The name and content of the file at a path. Raises `InputError` if it cannot be opened."""
    try:
        with open(source, "rb") as file:
            return Path(source).name, file.read(MAX_PROJECT_BYTES + 1)
    except (OSError, ValueError) as error:
        raise InputError(
            f"'{source}' cannot be opened: {getattr(error, 'strerror', None) or error}. "
            f"Give a file, an example ({', '.join(EXAMPLES)}) or one of ta001 to ta120."
        ) from None


def open_files(files: Sequence[File], options: ReadOptions = ReadOptions()) -> Reading:
    """The content of data files, or of one project file."""
    if not any(is_project(data) for _, data in files):
        return read_files(files, options)
    if len(files) > 1:
        raise InputError("A project file is a whole plan: open it alone.")
    return _with_options(_of_project(files[0][1]), options)


def read_new_jobs(plan: Instance, files: Sequence[File]) -> Reading:
    """A table of jobs for `plan`, in its calendar and unit."""
    unit, per_day = (
        plan.time_unit if plan.time_unit in TIME_UNITS else None,
        "calendar" if plan.calendar_rates else None,
    )
    notes: list[str] = []
    if routing := routing_for(plan, files, notes):
        files = [*files, routing]
    reading = read_files(files, ReadOptions(calendar=plan.calendar, time_unit=unit))
    if per_day and reading.instance.rates.any():  # a plain rate counts as the plan's do
        reading = read_files(files, ReadOptions(calendar=plan.calendar, time_unit=unit, per_day=per_day))
    new = on_crews_of(plan, reading.instance)
    new = new.replace(warnings=[*new.warnings, *(str(note) for note in notes if isinstance(note, Caution))])
    told = [str(note) for note in (*reading.notes, *notes) if note != NO_DUE_DATES]
    return replace(reading, instance=new, notes=tuple(told))


def with_progress_file(plan: Instance, file: File, as_of: date | float) -> Instance:
    """The plan with the progress in a table of operations. Those that it does not name stay as they are."""
    unit = plan.time_unit if plan.time_unit in TIME_UNITS else None
    return read_progress(plan, file, ReadOptions(calendar=plan.calendar, time_unit=unit, as_of=as_of))


def read_history(
    source: Source,
    *,
    planned: str | None = None,
    actual: str | None = None,
    stage: str | None = None,
    project: str | None = None,
    planned_unit: str | None = None,
    actual_unit: str | None = None,
    hours_a_day: float | None = None,
) -> "Records":
    """The planned and actual times in a table, or those of a project file's finished operations.

    The keywords name the columns and their units, where the headings do not. Rows with an actual of 0 are left out.
    """
    columns = RecordColumns(planned, actual, stage, project, planned_unit, actual_unit, hours_a_day)
    return records_at(os.fspath(source), ReadOptions(), columns)[0]


def records_at(
    source: str, options: ReadOptions, columns: RecordColumns, plan: Instance | None = None
) -> "tuple[Records, list[str]]":
    """Like `read_history`, with the notes on how the table was read. A `plan` gives its stages and working day."""
    from stwt_core.model.history import Records  # brings SciPy, which reading a plan does without
    from stwt_core.reading.records import read_records

    file = file_at(source)
    if is_project(file[1]):
        notes = [] if columns == RecordColumns() else ["A project file has no columns to choose, so none are used."]
        return Records.finished_in(_of_project(file[1]).instance), notes
    if plan is None:
        return read_records(file, options, columns)
    return read_records(file, options, columns.with_day_of(plan.calendar), plan.machines)


def read_remedies(source: Source, instance: Instance) -> list[Remedy]:
    """The remedies in a table, checked against the plan."""
    return remedies_at(os.fspath(source), instance)[0]


def remedies_at(source: str, plan: Instance, options: ReadOptions = ReadOptions()) -> tuple[list[Remedy], list[str]]:
    """Like `read_remedies`, with the notes on how the table was read."""
    return remedies_in(file_at(source), plan, options)


def open_example(name: str) -> Reading:
    """The plan of one of the `EXAMPLES`."""
    title, time_unit, calendar, words = EXAMPLES[name]
    files = [(path.name, path.read_bytes()) for path in sorted(_EXAMPLE_FOLDER.glob(f"{name}*.csv"))]
    plan = read_files(files, ReadOptions(calendar=calendar, time_unit=time_unit)).instance
    return Reading(
        plan.replace(name=title, currency="EUR", warnings=(), words=words),
        ("This is an example: its data is invented.",),
    )


def _of_project(data: bytes) -> ProjectReading:
    from stwt_core.projects.project import Project  # brings the solver, which reading a table does without

    project = Project.from_bytes(data)
    note = "This is a project file: its multipliers are applied, and its settings are the defaults."
    warnings = project.instance.warnings
    return ProjectReading(project.plan, (note, *warnings), project=project, sure=not warnings)


def _changed(calendar: Calendar | None, changes: Mapping[str, Any] | None, unit: str | None) -> Calendar | None:
    if not changes:
        return calendar
    if calendar is None and "start" not in changes:
        flag = next(iter(changes)).replace("weekday_", "")
        raise InputError(f"--{flag} needs --start-date too.")
    return replace(calendar or Calendar(changes["start"], unit if unit in TIME_UNITS else "days"), **changes)


def _with_options(reading: Reading, options: ReadOptions) -> Reading:
    """A plan that needs no reading still takes a calendar, a unit and a machine order."""
    notes: list[str] = []

    def changed(plan: Instance) -> Instance:
        calendar, unit = options.calendar or plan.calendar, options.time_unit
        if calendar and options.time_unit and plan.time_unit not in TIME_UNITS:
            plan = plan.replace(time_unit=unit)
        if calendar:
            plan = plan.replace(calendar=replace(calendar, unit=unit or calendar.unit))
        elif unit and plan.time_unit in TIME_UNITS and unit != plan.time_unit:
            if {unit, plan.time_unit} != {"hours", "minutes"}:
                raise AmbiguousInputError(
                    f"To convert {plan.time_unit} to {unit}, the plan needs a calendar.", "calendar"
                )
            plan = plan.replace(calendar=Calendar(date(2000, 1, 3), unit)).replace(calendar=None)
        elif unit:
            plan = plan.replace(time_unit=unit)
        if options.machine_order is not None:
            plan = in_machine_order(plan, options.machine_order)
        if options.as_of is not None:
            plan = plan.replace(as_of=options.as_of)
        if options.calendar:
            notes.extend(holiday_notes(plan))
            doubts = [str(note) for note in notes if isinstance(note, Caution)]
            plan = plan.replace(warnings=list(dict.fromkeys([*plan.warnings, *doubts])))
        return plan if options.per_day is None else plan.with_rates_per(options.per_day)

    unused = unused_options(
        options, [each.name for each in fields(options) if each.name not in _FOR_ANY_PLAN], "a ready plan"
    )
    if isinstance(reading, ProjectReading) and reading.project:
        project = replace(reading.project, instance=changed(reading.project.instance))
        reading = replace(reading, instance=project.plan, project=project)
    else:
        reading = replace(reading, instance=changed(reading.instance))
    return replace(reading, notes=tuple(dict.fromkeys(map(str, (*reading.notes, *unused, *notes)))))

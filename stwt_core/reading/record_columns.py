"""Which columns of a table of past work hold what: as the user says, or else as their headings suggest."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from stwt_core.model.errors import InputError
from stwt_core.model.stage_names import matched_stages
from stwt_core.model.workcalendar import Calendar
from stwt_core.reading.cells.grid import cell_text, listing, quoted
from stwt_core.reading.cells.quantities import UNITS
from stwt_core.reading.cells.vocabulary import heading, words
from stwt_core.reading.notes import warn
from stwt_core.reading.tables.table import Table, value_share

RECORD_UNITS = ("seconds", "minutes", "hours", "days", "weeks")


def _set_of(text: str) -> frozenset[str]:
    return frozenset(text.split())


_PLANNED = _set_of("planned plan estimated estimate est baseline planowany soll geplant previsto planificado prevu")
_ACTUAL = _set_of("actual actuals real booked rzeczywisty ist tatsachlich reel reelle")
_TIMES = _set_of("time times duration durations czas zeit dauer tiempo duracion tempo duracao temps duree")
_NO_TIMES = _set_of(
    "start finish end date cost costs price value qty quantity quantities pieces pcs units count output scrap yield "
    "weight kg ilosc szt koszt menge stuck kosten cantidad quantidade quantite"
)
_PLACES = _set_of("stage machine trade crew workstation workcenter centre center resource etap maszyna gewerk maschine")
_STEPS = _set_of("operation op step etapa etape")
_PROJECTS = _set_of("project site projekt proyecto projeto projet")


@dataclass(frozen=True)
class RecordColumns:
    """The columns by their headings, and the units of their bare numbers. None is left open, and "" is none.

    `hours_a_day` converts between days and hours.
    """

    planned: str | None = None
    actual: str | None = None
    stage: str | None = None
    project: str | None = None
    planned_unit: str | None = None
    actual_unit: str | None = None
    hours_a_day: float | None = None

    def __post_init__(self) -> None:
        for unit in (self.planned_unit, self.actual_unit):
            if unit and unit not in RECORD_UNITS:
                raise InputError(f"The unit '{unit}' is unknown; use one of {', '.join(RECORD_UNITS)}.")
        if self.hours_a_day is not None and not 0 < self.hours_a_day <= 24:
            raise InputError(f"A working day has {self.hours_a_day:g} hours; it must have above 0, up to 24.")

    def with_day_of(self, calendar: Calendar | None) -> "RecordColumns":
        """With the calendar's working day, unless one is given."""
        if calendar is None or self.hours_a_day is not None:
            return self
        return replace(self, hours_a_day=calendar.seconds_in("days") / 3600)


def names_both_times(headings: Sequence[str], given: RecordColumns) -> bool:
    """Whether this row can be the header of the records."""
    planned = given.planned in headings or _time_columns(headings, _PLANNED)
    actual = given.actual in headings or _time_columns(headings, _ACTUAL)
    return bool(planned and actual)


def proposed_columns(table: Table, given: RecordColumns, stages: Sequence[str], notes: list[str]) -> RecordColumns:
    """`given`, with all that it leaves open filled in. `stages` are those of the plan, if there is one."""
    for name in (given.planned, given.actual, given.stage, given.project):
        if name and name not in table.headers:
            raise InputError(f"The records have no column {quoted(name)}; they have {_listed(table.headers)}.")
    planned, actual = _proposed_times(table.headers, given, notes)
    free = [name for name in table.headers if name and name not in (planned, actual, given.project)]
    stage = _proposed_stage(table, free, stages) if given.stage is None else given.stage
    projects = (name for name in free if name != stage and _PROJECTS & set(words(name)))
    return RecordColumns(
        planned,
        actual,
        stage,
        next(projects, "") if given.project is None else given.project,
        _unit_named(planned) if given.planned_unit is None else given.planned_unit,
        _unit_named(actual) if given.actual_unit is None else given.actual_unit,
        given.hours_a_day,
    )


def _listed(headings: Sequence[str]) -> str:
    return listing([quoted(name) for name in headings if name])


def _unit_named(name: str) -> str:
    # Within a heading, "std" is as often a standard as an hour.
    within = (UNITS[word] for word in words(name) if word in UNITS and len(word) > 2 and word != "std")
    return heading(name).unit or next(within, "")


def _time_columns(headings: Sequence[str], side: frozenset[str]) -> list[str]:
    """The headings that may be planned times, or actual ones. Those that say that they are times go first."""
    named = [name for name in headings if side & set(words(name)) and not _NO_TIMES & set(words(name))]
    timed = list(filter(_says_time, named))
    bare = [name for name in named if not _subject(name)]
    return timed or bare or named


def _says_time(name: str) -> bool:
    return bool(_unit_named(name) or _TIMES & set(words(name)))


def _subject(name: str) -> frozenset[str]:
    """What a heading says beyond its side and its unit, such as "setup"."""
    return frozenset(words(name)) - _PLANNED - _ACTUAL - _TIMES - UNITS.keys()


def _proposed_times(headings: Sequence[str], given: RecordColumns, notes: list[str]) -> tuple[str, str]:
    planned = _time_columns(headings, _PLANNED) if given.planned is None else [given.planned]
    actual = _time_columns(headings, _ACTUAL) if given.actual is None else [given.actual]
    pairs = [(one, other) for one in planned for other in actual if one != other]
    if not pairs:
        return given.planned or "", given.actual or ""

    def misfit(pair: tuple[str, str]) -> tuple[bool, bool, int]:
        one, other = map(_subject, pair)
        return one != other, bool(one & {"setup", "set", "wait"}), len(one | other)

    best = min(pairs, key=misfit)
    both = " and ".join(map(quoted, best))
    is_chosen = given.planned is not None and given.actual is not None
    if rivals := [name for name in (*planned, *actual) if name not in best]:
        warn(notes, f"{both} were taken for the times. They might also be {_listed(rivals)}.")
    elif not is_chosen and any(_subject(name) and not _says_time(name) for name in best):
        warn(notes, f"{both} were taken for the times, though their headings do not say so.")
    return best


def _proposed_stage(table: Table, free: list[str], stages: Sequence[str]) -> str:
    """The column that names most of the plan's stages; else one headed as a machine; else as a step, in words."""

    def fit(name: str) -> tuple[int, bool, bool]:
        cells, said = table.columns[table.headers.index(name)], set(words(name))
        is_place, is_numbers = bool(said & _PLACES), value_share(cells) > 0.5
        if is_numbers and not is_place:  # operation 10 is another machine in each job
            return 0, False, False
        matched = set(matched_stages(map(cell_text, cells), stages).values()) - {None}
        return len(matched), is_place, not is_numbers and bool(said & (_PLACES | _STEPS))

    fits = {name: fit(name) for name in free}
    best = max(fits, key=fits.__getitem__, default="")
    return best if best and any(fits[best]) else ""

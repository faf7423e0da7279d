"""A table with a row an operation."""

import unicodedata
from collections import defaultdict

import numpy as np

from stwt_core.model.errors import InputError
from stwt_core.model.instance import Floats, Instance, check_size
from stwt_core.reading.cells.grid import Problems, cell_text, listing, quoted
from stwt_core.reading.cells.vocabulary import heading
from stwt_core.reading.options import ROLES, ReadOptions
from stwt_core.reading.tables.route import Indices, machine_order
from stwt_core.reading.tables.table import Table
from stwt_core.reading.tables.values import read_values

_PER_JOB = {"job", "order", "project", "zadania", "zlecenia", "zamowienia"}


def read_long(table: Table, roles: list[str], options: ReadOptions, notes: list[str]) -> Instance:
    if missing := [ROLES[role].lower() for role in ("job", "machine", "time") if role not in roles]:
        raise InputError(
            f"The table has a row an operation, but no column was recognised as the "
            f"{' or the '.join(missing)}. Name the columns job, machine and time, or give them their roles."
        )
    if twice := [ROLES[role].lower() for role in ROLES if role != "ignore" and roles.count(role) > 1]:
        raise InputError(f"With a row an operation, only one column can be the {twice[0]}.")
    at = {role: column for column, role in enumerate(roles)}
    check_size(*(len(set(table.columns[at[role]]) - {""}) for role in ("job", "machine")))
    problems = Problems()
    jobs, job_of = _names(table, at["job"], "job", problems, notes)
    machines, machine_of = _names(table, at["machine"], "machine", problems, notes)
    problems.check()
    machines, machine_of = _one_spelling(machines, machine_of, job_of, notes)
    jobs, job_of = _one_spelling(jobs, job_of, machine_of, notes)
    _find_repeats(table, jobs, machines, job_of * len(machines) + machine_of, problems)
    values = read_values(table, roles, options, problems, notes)

    def spread(role: str) -> Floats:
        cells = np.full((len(jobs), len(machines)), np.nan)
        if role in at:
            cells[job_of, machine_of] = values.columns[at[role]]
        return cells

    times, due, weights, releases = map(spread, ("time", "due", "weight", "release"))
    release = np.fmax.reduce(releases, axis=1)
    for job in np.flatnonzero(np.fmin.reduce(np.where(releases == 0, np.nan, releases), axis=1) < release):
        rows = np.flatnonzero(job_of == job).tolist()
        problems.add(rows[0], f"Job {quoted(jobs[job])} has different release dates in {table.row_label(*rows)}.")
    if "due" in at:
        for row in np.flatnonzero((np.isnan(times) & ~np.isnan(due))[job_of, machine_of]).tolist():
            problems.add(row, f"{table.place(row, at['time'])}: the time is blank, yet the row has a due date.")
    problems.check()

    order = list(range(len(machines)))
    if options.machine_order is None:
        steps = table.columns[at["step"]] if "step" in at else None
        order = machine_order(machines, job_of, machine_of, steps, notes)
    facts = [due[:, order], weights[:, order]]
    if "due" in at and len(machines) > 1 and _is_one_a_job(due, times):
        if _PER_JOB.intersection(heading(table.headers[at["due"]]).rest):
            facts = [np.fmax.reduce(cells, axis=1) for cells in facts]
            notes.append("Each job's due date and penalty were given to its last operation.")
        else:
            notes.append(
                "Each job repeats one due date on all its rows, so every late operation counts. "
                "To count a late job once, keep the date on its last row only."
            )
    return Instance(
        times[:, order],
        facts[0],
        facts[1],
        release=release,
        jobs=jobs,
        machines=[machines[machine] for machine in order],
        time_unit=values.time_unit,
        currency=values.currency,
        calendar=values.calendar,
    )


def _is_one_a_job(due: Floats, times: Floats) -> bool:
    everywhere = (np.isnan(due) == np.isnan(times)).all() and (~np.isnan(due)).sum() > len(due)
    return bool(everywhere and (np.fmax.reduce(due, axis=1) == np.fmin.reduce(due, axis=1)).all())


def loosely(name: str) -> str:
    """A name without what a typist varies: letter case and width, spaces, a full stop at its end."""
    return " ".join(unicodedata.normalize("NFKC", name).casefold().split()).removesuffix(".")


def _one_spelling(names: list[str], name_of: Indices, other_of: Indices, notes: list[str]) -> tuple[list[str], Indices]:
    """Join 'Cut' and 'CUT', unless they share a job (or two jobs a machine), which proves them two."""
    groups = defaultdict(list)
    for index, name in enumerate(names):
        groups[loosely(name)].append(index)
    first, spelled, joined = np.arange(len(names)), list(names), []
    for group in (group for group in groups.values() if len(group) > 1):
        rows = np.isin(name_of, group)
        if len(np.unique(other_of[rows])) == rows.sum():
            first[group] = group[0]
            spelled[group[0]] = names[np.bincount(name_of[rows]).argmax()]
            joined.append(" and ".join(quoted(names[index]) for index in group[:5]))
    if joined:
        notes.append(f"Read as spellings of one name: {listing(joined)}.")
    kept, renumbered = np.unique(first, return_inverse=True)
    return [spelled[index] for index in kept], renumbered[name_of]


def _names(table: Table, column: int, what: str, problems: Problems, notes: list[str]) -> tuple[list[str], Indices]:
    """The distinct names in order of first appearance, and each row's index into them."""
    cells = list(table.columns[column])
    if "" in cells:
        blank = [row for row, cell in enumerate(cells) if cell == ""]
        # Merged cells and pivot tables write a name once for its group of rows.
        if blank[0] > 0 and len(set(cells)) - 1 == len(cells) - len(blank):
            for row in blank:
                cells[row] = cells[row - 1]
            notes.append(f"A blank {what} name was read as the name above it: {table.row_label(*blank)}.")
        else:
            problems.add_many(blank, (f"{table.place(row, column)}: the {what} has no name." for row in blank))
    index: dict[str, int] = {}
    of_cell = {cell: index.setdefault(cell_text(cell), len(index)) for cell in dict.fromkeys(cells)}
    return list(index), np.array([of_cell[cell] for cell in cells], dtype=np.intp)


def _find_repeats(table: Table, jobs: list[str], machines: list[str], operation: Indices, problems: Problems) -> None:
    repeated = np.flatnonzero(np.bincount(operation) > 1).tolist()

    def worded(code: int) -> str:
        job, machine = divmod(code, len(machines))
        rows = table.row_label(*np.flatnonzero(operation == code).tolist())
        if rows.count(",") == 1:
            rows = rows.replace(",", " and")
        return f"Job {quoted(jobs[job])} on {quoted(machines[machine])} stands in {rows}; keep one."

    problems.add_many([0] * len(repeated), map(worded, repeated))

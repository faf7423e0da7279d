"""A table with a row an operation."""

import re
from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from stwt_core.errors import InputError
from stwt_core.instance import Floats, Instance, check_size
from stwt_core.io.grid import Cell, Problems, cell_text, listing, quoted
from stwt_core.io.options import ROLES, ReadOptions
from stwt_core.io.quantities import quantity
from stwt_core.io.table import Table
from stwt_core.io.values import read_values
from stwt_core.io.vocabulary import heading

Indices = NDArray[np.intp]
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
    problems = Problems()
    jobs, job_of = _names(table, at["job"], "job", problems, notes)
    machines, machine_of = _names(table, at["machine"], "machine", problems, notes)
    check_size(len(jobs), len(machines))
    problems.check()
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
        problems.add(
            rows[0], f"Job {quoted(jobs[job])} has different release dates in {table.row_label(*rows)}."
        )
    if "due" in at:
        for row in np.flatnonzero((np.isnan(times) & ~np.isnan(due))[job_of, machine_of]).tolist():
            problems.add(
                row, f"{table.place(row, at['time'])}: the time is blank, yet the row has a due date."
            )
    problems.check()

    order = list(range(len(machines)))
    if options.machine_order is None:
        steps = table.columns[at["step"]] if "step" in at else None
        order = _machine_order(machines, job_of, machine_of, steps, notes)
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


def _names(
    table: Table, column: int, what: str, problems: Problems, notes: list[str]
) -> tuple[list[str], Indices]:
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
            problems.add_many(
                blank, (f"{table.place(row, column)}: the {what} has no name." for row in blank)
            )
    index: dict[str, int] = {}
    of_cell = {cell: index.setdefault(cell_text(cell), len(index)) for cell in dict.fromkeys(cells)}
    spelled: dict[str, str] = {}
    alike = [(first, name) for name in index if (first := spelled.setdefault(name.casefold(), name)) != name]
    if alike:
        notes.append(
            f"{' and '.join(map(quoted, alike[0]))} differ only in letter case, and were kept as two {what}s."
        )
    return list(index), np.array([of_cell[cell] for cell in cells], dtype=np.intp)


def _find_repeats(
    table: Table, jobs: list[str], machines: list[str], operation: Indices, problems: Problems
) -> None:
    repeated = np.flatnonzero(np.bincount(operation) > 1).tolist()

    def worded(code: int) -> str:
        job, machine = divmod(code, len(machines))
        rows = table.row_label(*np.flatnonzero(operation == code).tolist())
        if rows.count(",") == 1:
            rows = rows.replace(",", " and")
        return f"Job {quoted(jobs[job])} on {quoted(machines[machine])} stands in {rows}; keep one."

    problems.add_many([0] * len(repeated), map(worded, repeated))


def by_number(machines: Sequence[str]) -> list[int] | None:
    """The order of names such as M1, M2, M10 by their numbers; None for other names."""
    parts = [found for name in machines if (found := re.fullmatch(r"(\D*)(\d{1,9})", name))]
    if len(parts) < len(machines) or len({found[1] for found in parts}) > 1:
        return None
    return sorted(range(len(parts)), key=lambda machine: int(parts[machine][2]))


def is_sorted_as_text(machines: Sequence[str]) -> bool:
    """Whether numbered names stand as a spreadsheet sorts them: M1, M10, M2."""
    return list(machines) == sorted(machines) and by_number(machines) not in (
        None,
        list(range(len(machines))),
    )


def _machine_order(
    machines: list[str], job_of: Indices, machine_of: Indices, steps: Sequence[Cell] | None, notes: list[str]
) -> list[int]:
    as_met = list(range(len(machines)))
    numbered = by_number(machines)

    def noted(order: list[int], why: str) -> list[int]:
        notes.append(f"{why}: {listing((machines[machine] for machine in order), 12)}.")
        return order

    if steps is not None:
        number = {cell: getattr(quantity(cell), "point", None) or 0.0 for cell in set(steps)}
        rows = np.lexsort((np.array([number[cell] for cell in steps]), job_of))
        if len(set(number.values())) > 1 and (order := _route(job_of[rows], machine_of[rows], len(machines))):
            return (
                order
                if order == as_met
                else noted(order, "The machines were put in the order of their steps")
            )
        if len(set(number.values())) > 1:
            raise InputError(
                "By their steps, the jobs pass the machines in different orders. In a flow shop all "
                "take the same route: correct the steps, or leave that column out."
            )
    rows = np.argsort(job_of, kind="stable")
    order = _route(job_of[rows], machine_of[rows], len(machines))
    if numbered and (order is None or is_sorted_as_text([machines[machine] for machine in order])):
        return noted(numbered, "The rows are not in the line's order, so the machines were ordered by number")
    if order is None:
        return noted(
            as_met, "The jobs list the machines in different orders. Check the one taken, as first met"
        )
    if order != as_met or numbered not in (None, order):
        return noted(order, "The machines were put in the order in which the jobs' rows list them")
    return order


def _route(job_of: Indices, machine_of: Indices, n_machines: int) -> list[int] | None:
    """The order of machines that agrees with every job's rows, first met first; None if there is none."""
    follows = np.zeros((n_machines, n_machines), dtype=bool)
    same_job = job_of[1:] == job_of[:-1]
    follows[machine_of[1:][same_job], machine_of[:-1][same_job]] = True
    left, order = list(range(n_machines)), []
    while left:
        free = next((machine for machine in left if not follows[machine, left].any()), None)
        if free is None:
            return None
        left.remove(free)
        order.append(free)
    return order

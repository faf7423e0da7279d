"""A table with a row a job."""

from collections import defaultdict

import numpy as np

from stwt_core.model.errors import InputError
from stwt_core.model.instance import Floats, Instance, check_size
from stwt_core.reading.cells.grid import Problems, cell_text, listing, quoted
from stwt_core.reading.cells.vocabulary import Heading, words
from stwt_core.reading.options import ReadOptions
from stwt_core.reading.tables.roles import column_keys, headings
from stwt_core.reading.tables.table import Table, is_value
from stwt_core.reading.tables.values import read_values

_FILLERS = frozenset(["on", "at", "for", "of", "na", "dla", "date", "time"])
# A due date's or weight's column maps to its machine's index, or to this for the job as a whole.
_JOB = -1


def settle_facts(table: Table, roles: list[str], options: ReadOptions, notes: list[str]) -> list[str]:
    """Leave out the due date and penalty columns that belong to no machine and not to the job."""
    owners = _owners(table, roles, "due", options) | _owners(table, roles, "weight", options)
    keys = column_keys(table)
    said = headings(table)
    stems = {_stem(word)[-1:] for word, role in zip(said, roles, strict=True) if role == "time"}
    placed = [
        k
        for k in sorted(owners)
        if _stem(said[k])[-1:] not in stems - {()} and roles.count(roles[k]) > 1 and owners[k] != _JOB
    ]
    if placed:
        names = listing(quoted(keys[column]) for column in placed)
        notes.append(f"Matched to the machines by their place, not by name: {names}.")
    spare = [k for k, role in enumerate(roles) if role in ("due", "weight") and k not in owners]
    if spare:
        names = listing(quoted(keys[column]) for column in spare)
        notes.append(f"Left out, as another column gives the same fact and it names no machine: {names}.")
    return ["ignore" if column in spare else role for column, role in enumerate(roles)]


def read_wide(table: Table, roles: list[str], options: ReadOptions, notes: list[str]) -> Instance:
    stages = [column for column, role in enumerate(roles) if role == "time"]
    check_size(len(table.rows), len(stages))
    for role, what in (("job", "job name"), ("release", "release date")):
        if roles.count(role) > 1:
            raise InputError(f"Only one column can be the {what}.")
    problems = Problems()
    machines = _machine_names(table, stages, problems)
    jobs = _job_names(table, roles, problems, notes)
    _check_routes(table, roles, problems)
    _check_overhang(table, roles, options, problems)
    values = read_values(table, roles, options, problems, notes)
    times = np.column_stack([values.columns[column] for column in stages])
    skipped = np.isnan(times)
    for row in np.flatnonzero(skipped.all(axis=1)).tolist():
        problems.add(row, f"Job {quoted(jobs[row])} in {table.row_label(row)} has no time on any machine.")
    last = len(stages) - 1 - np.argmax(~skipped[:, ::-1], axis=1)
    if options.machine_order and sorted(options.machine_order) == sorted(machines):
        place = np.array([options.machine_order.index(name) for name in machines])
        last = np.argmax(np.where(skipped, -1, place), axis=1)

    def gather(role: str) -> Floats:
        cells = np.full(times.shape, np.nan)
        # The job's own value comes first, so that one given for the operation overrides it.
        for column, machine in sorted(_owners(table, roles, role, options).items(), key=lambda item: item[1]):
            rows = np.flatnonzero(~np.isnan(values.columns[column]))
            cells[rows, last[rows] if machine == _JOB else machine] = values.columns[column][rows]
            if role == "due" and machine != _JOB:
                for row in rows[skipped[rows, machine]].tolist():
                    value = quoted(table.columns[column][row])
                    problems.add(row, f"{table.place(row, column)}: {value} is a due date on a stage without a time.")
        return cells

    due, weights = gather("due"), gather("weight")
    problems.check()
    if table.corner is not None:
        notes.append(f"Read as machines, in this order: {listing(options.machine_order or machines, 30)}.")
    elif "machine" not in roles and not table.turned:
        notes.append("Each row was read as a job, and each column of numbers as a machine.")
    if _JOB in _owners(table, roles, "weight", options).values() and (np.isnan(weights) & ~np.isnan(due)).sum(1).any():
        notes.append("A job's penalty belongs to its last operation; any other due date costs 1 when missed.")
    return Instance(
        times,
        due,
        weights,
        release=values.columns[roles.index("release")] if "release" in roles else None,
        jobs=jobs,
        machines=machines,
        time_unit=values.time_unit,
        currency=values.currency,
        calendar=values.calendar,
    )


def _stem(word: Heading) -> tuple[str, ...]:
    """The words of a header that name its machine."""
    return tuple(part for part in (word.rest if word.kind else words(word.name)) if part not in _FILLERS)


def _owners(table: Table, roles: list[str], role: str, options: ReadOptions) -> dict[int, int]:
    """Whose due date or weight each column gives: by name, by number, by place, or else the job's."""
    said = headings(table)
    stages = [column for column, other in enumerate(roles) if other == "time"]
    columns = [column for column, other in enumerate(roles) if other == role]
    stems = [_stem(said[column]) for column in stages]
    owners: dict[int, int] = {}
    for column in columns:
        stem = _stem(said[column])
        by_name = [machine for machine, name in enumerate(stems) if stem and name == stem]
        by_number = [
            machine for machine, name in enumerate(stems) if stem and stem[-1].isdecimal() and name[-1:] == stem[-1:]
        ]
        if (found := by_name or by_number) and found[0] not in owners.values():
            owners[column] = found[0]
    rest = [column for column in columns if column not in owners]
    if len(rest) > 1:
        before = [sum(stage < column for stage in stages) - 1 for column in rest]
        alike = len({said[column].rank for column in rest}) == 1
        if not owners and alike and len(rest) == len(stages):
            return {column: machine for machine, column in enumerate(rest)}
        if not owners and alike and min(before) >= 0 and len(set(before)) == len(before):
            return dict(zip(rest, before, strict=True))
    if rest:
        chosen, keys = options.roles or {}, column_keys(table)
        owners[min(rest, key=lambda k: (keys[k] not in chosen, bool(said[k].rest), said[k].rank))] = _JOB
    return owners


def _machine_names(table: Table, stages: list[int], problems: Problems) -> list[str]:
    said = headings(table)
    names = []
    for number, column in enumerate(stages, 1):
        word = said[column]
        name = word.name
        if word.kind == "time" and word.rest and not word.symbol and not word.rest[0].isdecimal():
            # "Cut time" is the machine Cut.
            kept = [part for part in name.replace("_", " ").split() if set(words(part)) & set(_stem(word))]
            name = " ".join(kept).strip("():") or name
        names.append(name if name and not (word.is_plain_role and word.kind == "time") else f"M{number}")
    for name, found in _repeats(names).items():
        places = " and ".join(table.column_label(stages[machine]) for machine in found[:8])
        problems.add(-1, f"The machine {quoted(name)} stands in {places}; rename one or leave it out.")
    return names


def _job_names(table: Table, roles: list[str], problems: Problems, notes: list[str]) -> list[str]:
    if "job" not in roles:
        notes.append("The jobs have no names, so they are called J1, J2 and so on.")
        return [f"J{number}" for number in range(1, len(table.rows) + 1)]
    column = roles.index("job")
    names = [cell_text(cell) for cell in table.columns[column]]
    for name, rows in _repeats(names).items():
        if name:
            problems.add(rows[0], f"Job {quoted(name)} stands in {table.row_label(*rows)}; names must differ.")
    blank = [row for row, name in enumerate(names) if not name]
    problems.add_many(blank, (f"{table.place(row, column)}: the job has no name." for row in blank))
    return names


def _repeats(names: list[str]) -> dict[str, list[int]]:
    places = defaultdict(list)
    for place, name in enumerate(names):
        places[name].append(place)
    return {name: found for name, found in places.items() if len(found) > 1}


def _check_routes(table: Table, roles: list[str], problems: Problems) -> None:
    """In pairs of machine and time, every job must name the same machines in the same order."""
    columns = [column for column, role in enumerate(roles) if role == "machine"]
    for row in range(1, len(table.rows) if columns else 0):
        if odd := [k for k in columns if table.columns[k][row] != table.columns[k][0]]:
            problems.add(
                row,
                f"{table.place(row, odd[0])}: machine {quoted(table.columns[odd[0]][row])} stands where the "
                f"first job has {quoted(table.columns[odd[0]][0])}. "
                "In a flow shop all jobs take the same route.",
            )


def _check_overhang(table: Table, roles: list[str], options: ReadOptions, problems: Problems) -> None:
    """A number past the header's end means that a comma within a cell has shifted the row."""
    if table.corner is None or table.separator not in ("comma", "space") or table.turned or table.headers[-1]:
        return
    column = max((k for k, name in enumerate(table.headers) if name), default=-1) + 1
    if roles[column] == "ignore" and column_keys(table)[column] not in (options.roles or {}):
        cells = table.columns[column]
        rows = [row for row, cell in enumerate(cells) if is_value(cell)]
        hint = f"has no header. If a cell in this row holds a {table.separator}, put it in quotes"
        problems.add_many(rows, (f"{table.place(row, column)}: {quoted(cells[row])} {hint}." for row in rows))

"""A sheet of changeovers: a list of stage, from, to and time, or a matrix for each stage."""

from dataclasses import replace

import numpy as np

from stwt_core.model.changeovers import check_changeover_size
from stwt_core.model.errors import AmbiguousInputError, InputError
from stwt_core.model.instance import Instance
from stwt_core.reading.cells.grid import Problems, cell_text, listing, quoted
from stwt_core.reading.cells.vocabulary import heading, words
from stwt_core.reading.line.sheets import LineSheet, Matrix
from stwt_core.reading.line.stages import numbers_of, stage_places
from stwt_core.reading.notes import warn
from stwt_core.reading.options import ReadOptions
from stwt_core.reading.tables.long_form import loosely

Entry = tuple[int, str, str, float]  # a stage, or −1 for all; the families before and after; the time
EVERY_STAGE = "all"


def with_changeovers(plan: Instance, name: str, sheet: LineSheet, options: ReadOptions, notes: list[str]) -> Instance:
    told = (options.sheets or {}).get(name, "").partition(":")[2]
    entries = [entry for matrix in sheet.matrices for entry in _of_matrix(plan, name, matrix, told, options, notes)]
    entries = entries if sheet.matrices else _of_list(plan, name, sheet, told, options, notes)
    if not entries:
        return plan
    named = {family for _, before, after, _ in entries for family in (before, after)}
    plan = _with_families(plan, {loosely(family) for family in named}, notes)
    families = plan.family_names
    check_changeover_size(plan.n_machines, len(families))
    known = {spelled(family): place for spelled in (loosely, str) for place, family in enumerate(families)}
    places = {family: known.get(family, known.get(loosely(family))) for family in named}
    table = (
        np.zeros((plan.n_machines, len(families), len(families)))
        if plan.changeovers is None
        else plan.changeovers.copy()
    )
    for stage, before, after, time in entries:
        if places[before] is not None and places[after] is not None:
            table[slice(None) if stage < 0 else stage, places[before], places[after]] = time
    if spare := sorted(family for family, place in places.items() if place is None):
        notes.append(f"No job is of the family {listing(map(quoted, spare))}.")
    if lacking := sorted(set(range(len(families))) - set(places.values())):
        warn(notes, f"No changeover is given for {listing(quoted(families[k]) for k in lacking)}, so they take none.")
    return plan.replace(changeovers=table)


def _with_families(plan: Instance, named: set[str], notes: list[str]) -> Instance:
    """Without a column of families, they are the label whose values the changeovers name, or else the jobs."""
    if plan.families is not None:
        return plan
    shares = {name: np.mean([loosely(text) in named for text in texts]) for name, texts in plan.labels.items()}
    by_job = np.mean([loosely(job) in named for job in plan.jobs])
    best = max(shares, key=shares.__getitem__, default="")
    if best and shares[best] > by_job:
        notes.append(f"The families are the values of {quoted(best)}.")
        return plan.replace(families=[text or job for text, job in zip(plan.labels[best], plan.jobs, strict=True)])
    if not by_job:
        raise InputError(f"No job has any of the families {listing(sorted(named))}. Give the jobs a column 'family'.")
    return plan


def _stage(plan: Instance, name: str, titles: tuple[str, ...], told: str) -> int:
    """The stage that the user or a title names."""
    if told in plan.machines:
        return plan.machines.index(told)
    if told == EVERY_STAGE or (plan.n_machines == 1 and not told):
        return -1
    for title in (told,) if told else titles:
        said = f" {' '.join(words(title))} "
        if found := [machine for machine in plan.machines if f" {' '.join(words(machine))} " in said]:
            return plan.machines.index(max(found, key=len))
    choices = {f"{name}=changeovers:{machine}": machine for machine in plan.machines}
    raise AmbiguousInputError(
        "At which stage do these changeovers hold?",
        "sheets",
        choices | {f"{name}=changeovers:{EVERY_STAGE}": "At every stage"},
    )


def _of_matrix(
    plan: Instance, name: str, matrix: Matrix, told: str, options: ReadOptions, notes: list[str]
) -> list[Entry]:
    table, stage = matrix.table, _stage(plan, name, matrix.titles, told)
    check_changeover_size(1, len(table.rows))
    unit = next(filter(None, (heading(title).unit for title in matrix.titles)), "")
    headed = replace(table, headers=[f"{family} ({unit})" if unit else "time" for family in table.headers])
    times = numbers_of(LineSheet("changeovers", headed, ["from", *["time"] * len(table.rows)]), plan, options, notes)
    where = "every stage" if stage < 0 else plan.machines[stage]
    notes.append(f"Read as changeovers at {where}, from each row's family to each column's.")
    return [
        (stage, cell_text(before), table.headers[column], time)
        for column, cells in times.items()
        for before, time in zip(table.columns[0], np.nan_to_num(cells).tolist(), strict=True)
    ]


def _of_list(
    plan: Instance, name: str, sheet: LineSheet, told: str, options: ReadOptions, notes: list[str]
) -> list[Entry]:
    if not sheet.table.rows:
        return []
    problems = Problems()
    stages = stage_places(sheet, plan, problems)
    if "machine" not in sheet.roles:
        stages = [_stage(plan, name, (name,), told)] * len(stages)
    elif -1 in stages:
        notes.append("A changeover without a stage holds at every stage.")
    times = numbers_of(sheet, plan, options, notes)[sheet.roles.index("time")].tolist()
    entries = list(zip(stages, *(map(cell_text, sheet.cells(role)) for role in ("from", "to")), times, strict=True))
    seen: dict[tuple, int] = {}
    for row, (stage, before, after, time) in enumerate(entries):
        if not before or not after or time != time:
            problems.add(row, f"The changeover in {sheet.table.row_label(row)} needs two families and a time.")
        elif times[first := seen.setdefault((stage, before, after), row)] != time:
            problems.add(row, f"One changeover has different times in {sheet.table.row_label(first, row)}.")
    problems.check()
    return sorted(entries, key=lambda entry: entry[0] >= 0)  # a stage's own time overrides one for all

"""A table of planned and actual times."""

import numpy as np

from stwt_core.model.errors import InputError
from stwt_core.model.history import Records
from stwt_core.reading.cells.grid import Grid, Problems, cell_text, listing, quoted
from stwt_core.reading.cells.header_words import phrases
from stwt_core.reading.cells.vocabulary import is_total, words
from stwt_core.reading.options import ReadOptions
from stwt_core.reading.parts import File, parts_of, without_hidden_rows
from stwt_core.reading.tables.finding import table_below
from stwt_core.reading.tables.values import read_values

_WORDS = {
    "planned": "planned, plan, estimated, estimate, baseline, planowany, soll, geplant, previsto, planificado, prevu",
    "actual": "actual, actuals, real, rzeczywisty, ist, tatsachlich, reel, reelle",
    "stage": "stage, machine, trade, crew, operation, workstation, etap, maszyna, gewerk, maschine, etapa, etape",
    "project": "project, site, projekt, proyecto, projeto, projet",
}
_NO_TIMES = {"start", "finish", "end", "date", "cost"}


def _role(header: str) -> str:
    said = set(words(header))
    found = [role for role, known in _WORDS.items() if said.intersection(phrases(known))]
    return "" if not found or said & _NO_TIMES else found[0]


def read_records(file: File, options: ReadOptions = ReadOptions()) -> tuple[Records, list[str]]:
    """The records of the first table that has the columns `planned` and `actual`, and notes on what was left out."""
    notes: list[str] = []
    grids = [grid for grid in parts_of([file], options, notes).values() if isinstance(grid, Grid)]
    headers = (
        (grid, index)
        for grid in grids
        for index, row in enumerate(grid.rows[:30])
        if {"planned", "actual"} <= {_role(cell_text(cell)) for cell in row}
    )
    if (found := next(headers, None)) is None:
        raise InputError(
            "No table with the columns 'planned' and 'actual' was found. It may also have 'stage' and 'project'."
        )
    table = table_below(
        without_hidden_rows(found[0], ReadOptions(hidden_rows=options.hidden_rows or "keep"), notes), found[1]
    )
    if totals := [row for row, cell in enumerate(table.columns[0]) if is_total(cell_text(cell))]:
        notes.append(f"Left out as totals: {table.row_label(*totals)}.")
        table = table.without_rows(totals)
    roles = list(map(_role, table.headers))
    at = {role: roles.index(role) for role in _WORDS if role in roles}
    if unused := [quoted(name) for column, name in enumerate(table.headers) if column not in at.values()]:
        notes.append(f"Not used: {listing(unused)}.")
    numeric = ["time" if column in (at["planned"], at["actual"]) else "ignore" for column in range(len(roles))]
    values = read_values(table, numeric, options, Problems(), notes).columns
    planned, actual = values[at["planned"]], values[at["actual"]]
    if len(lacking := np.flatnonzero(~(usable := (planned > 0) & ~np.isnan(actual)))):
        notes.append(f"Left out, for lack of a planned or an actual time: {table.row_label(*lacking.tolist())}.")
    stages, projects = (
        np.array([cell_text(cell) for cell in table.columns[at[role]]], str)[usable].tolist() if role in at else None
        for role in ("stage", "project")
    )
    return Records.of(planned[usable], actual[usable], stages, projects), notes

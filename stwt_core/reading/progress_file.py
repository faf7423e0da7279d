"""A table of progress for a plan that is already open."""

from dataclasses import replace

import numpy as np

from stwt_core.model.errors import InputError
from stwt_core.model.instance import Instance
from stwt_core.reading.cells.grid import Grid
from stwt_core.reading.joining import with_operations
from stwt_core.reading.notes import Caution
from stwt_core.reading.options import ReadOptions
from stwt_core.reading.parts import File, parts_of
from stwt_core.reading.progress import ROLES_OF_PROGRESS, progress_of
from stwt_core.reading.sheets import sort_sheets, understand
from stwt_core.reading.tables.long_form import read_long
from stwt_core.reading.tables.operations import Operations


def read_progress(plan: Instance, file: File, options: ReadOptions) -> Instance:
    notes: list[str] = []
    parts = parts_of([file], options, notes)
    book = sort_sheets(parts, options, [])
    name = next(iter(book.named("progress")), book.plan)
    grid = parts[name]
    sheet = understand(name, grid, replace(options, layout="long"), alone=True) if isinstance(grid, Grid) else None
    if sheet is None or not set(sheet.roles) & set(ROLES_OF_PROGRESS):
        raise InputError("The file has no column of progress, such as 'actual start', 'actual finish' or 'remaining'.")
    roles = [role if role in ("job", "machine", *ROLES_OF_PROGRESS) else "ignore" for role in sheet.roles]
    blank = Operations(list(plan.jobs), list(plan.machines), plan.time_unit, calendar=plan.calendar)
    found = with_operations(blank, read_long(sheet.table, roles, options, notes, plan.time_unit))
    given = progress_of(found, plan.times, options, notes)
    as_of = given.pop("as_of")
    is_told = ~np.isnan(np.fmax.reduce([plan.times * np.nan, *given.values()]))
    merged = {name: np.where(is_told, cells, getattr(plan, name)) for name, cells in given.items()}
    warnings = [*plan.warnings, *(note for note in notes if isinstance(note, Caution))]
    return plan.replace(as_of=as_of, warnings=warnings, **merged)

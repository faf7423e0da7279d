"""Rows of a table that are no jobs: totals, captions and footnotes."""

import math

from stwt_core.io.grid import Cell, cell_text
from stwt_core.io.quantities import quantity
from stwt_core.io.table import Row, Table
from stwt_core.io.vocabulary import is_total, mentions_total


def without_totals(table: Table, roles: list[str], notes: list[str]) -> Table:
    def having(*wanted: str) -> list[Row]:
        return [cells for cells, role in zip(table.columns, roles, strict=True) if role in wanted]

    numbers, times = having("time", "due", "weight", "release"), having("time")
    labels, jobs, machines = having("job", "ignore", "machine"), having("job"), having("machine")
    is_long = len(machines) == len(times) == 1
    rows: range | list[int] = range(len(table.rows))
    if is_long:  # a row that names both a job and a machine is an operation, whatever they are called
        rows = [row for row in rows if machines[0][row] == "" or (jobs and jobs[0][row] == "")]
    totals, captions = [], []
    for row in rows:
        texts = [cell for cells in labels if isinstance(cell := cells[row], str) and cell]
        name = cell_text(jobs[0][row]) if jobs else ""
        # "Total" in a remark or as a customer does not make a named job a sum.
        own = [name] if name and not is_long else texts
        last = row == len(table.rows) - 1
        if all(cells[row] == "" for cells in numbers):
            if not is_long or machines[0][row] == "":
                captions.append(row)
        elif any(map(is_total, own)):
            totals.append(row)
        elif any(map(mentions_total, own)) or (last and bool(jobs) and not name and not texts):
            if _is_sum(times, row, totals):
                totals.append(row)
        elif last and row > 2 and len(times) > 1 and _is_sum(times, row, totals):
            if jobs:
                notes.append(
                    f"The times in {table.row_label(row)} are the sums of the others; it was kept as a job."
                )
            else:
                totals.append(row)
    after = []
    # What follows a closing total and a gap is a footer: rates, signatures.
    closing = totals[0] if len(totals) == 1 else 0
    if (
        len(table.rows) / 2 <= closing < len(table.rows) - 1
        and table.rows[closing + 1] > table.rows[closing] + 1
    ):
        after = sorted(set(range(closing + 1, len(table.rows))) - set(captions))
    for what, dropped in (
        ("as totals", totals),
        ("for holding no numbers", captions),
        ("after the totals", after),
    ):
        if dropped:
            notes.append(f"Left out {what}: {table.row_label(*dropped)}.")
    return table.without_rows(totals + captions + after)


def _is_sum(times: list[Row], row: int, totals: list[int]) -> bool:
    """Whether a row adds up the rows since the last total, or all rows before it."""
    if len(totals) > 50:
        return True

    def adds_up(cells: Row, rows: list[int], mark: str) -> bool:
        return math.isclose(
            sum(_number(cells[k], mark) for k in rows), _number(cells[row], mark), rel_tol=1e-3
        )

    everything = [k for k in range(row) if k not in totals]
    spans = (everything, [k for k in everything if k > max(totals, default=-1)])
    return any(
        rows and all(adds_up(cells, rows, mark) for cells in times)
        for rows in spans
        for mark in ("point", "comma")
    )


def _number(cell: Cell, mark: str) -> float:
    return getattr(quantity(cell), mark, None) or 0.0

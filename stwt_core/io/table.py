"""Finding the table in a grid: its header, its columns and its rows."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import groupby, islice, zip_longest

from stwt_core.errors import InputError
from stwt_core.io.dates import moment
from stwt_core.io.grid import Cell, Grid, cell_text, column_letter, rows_named
from stwt_core.io.quantities import is_absent, quantity
from stwt_core.io.vocabulary import heading, is_unit

_SEARCHED_ROWS = 60
_SEARCHED_COLUMNS = 320
Row = Sequence[Cell]


class NoTableError(InputError):
    """The grid holds nothing like a plan, as a sheet of notes does."""


@dataclass(frozen=True)
class Table:
    """Columns of cells under their headers ('' where there is none).

    `rows` and `places` say where each row and column stands in the grid. In a `turned` table they
    are the grid's columns and rows. `corner` is the index of the grid's header row, if any.
    """

    headers: list[str]
    columns: list[Row]
    rows: Sequence[int]
    places: list[int]
    corner: int | None
    separator: str
    turned: bool = False

    def row_label(self, *rows: int) -> str:
        return rows_named([self.rows[row] for row in rows], "column" if self.turned else "row")

    def column_label(self, column: int) -> str:
        return rows_named([self.places[column]], "row" if self.turned else "column")

    def place(self, row: int, column: int) -> str:
        """'Row 3, column B (Cut)'."""
        named = self.column_label(column) + (
            f" ({self.headers[column][:60]})" if self.headers[column] else ""
        )
        text = f"{named}, {self.row_label(row)}" if self.turned else f"{self.row_label(row)}, {named}"
        return text[0].upper() + text[1:]

    def without_rows(self, dropped: Sequence[int]) -> Table:
        if not dropped:
            return self
        kept = sorted(set(range(len(self.rows))) - set(dropped))
        columns: list[Row] = [[column[row] for row in kept] for column in self.columns]
        return replace(self, columns=columns, rows=[self.rows[row] for row in kept])

    def turn(self, labelled: bool) -> Table:
        """Rows become columns. If `labelled`, the first column gives the new headers."""
        lines: list[Row] = list(zip(*self.columns, strict=True))
        places = list(self.rows)
        if self.corner is not None:
            lines, places = [self.headers, *lines], [self.corner, *places]
        headers = [cell_text(line[0]) if labelled else "" for line in lines]
        if labelled and self.corner is not None:
            headers[0] = "job"
        skip = int(labelled)
        corner = self.places[0] if labelled else None
        columns = [line[skip:] for line in lines]
        return Table(headers, columns, self.places[skip:], places, corner, self.separator, turned=True)


def is_value(cell: Cell) -> bool:
    """Whether a cell is a number or a date."""
    return cell != "" and (quantity(cell) is not None or moment(cell) is not None)


def value_share(column: Row) -> float:
    """The share of numbers and dates among a column's first filled cells."""
    cells = list(islice((cell for cell in column if cell != "" and not is_absent(cell)), 60))
    return sum(map(is_value, cells)) / len(cells) if cells else 0.0


def role_words(row: Row) -> set[str]:
    said = (heading(cell) for cell in row[:_SEARCHED_COLUMNS] if isinstance(cell, str) and cell)
    return {word.kind for word in said if word.is_plain_role}


def find_table(grid: Grid, has_header: bool | None, notes: list[str]) -> Table:
    filled = [index for index, row in enumerate(grid.rows) if row.count("") < len(row)]
    if not filled:
        raise NoTableError("The file is empty.")
    top = [grid.rows[index][:_SEARCHED_COLUMNS] for index in filled[:_SEARCHED_ROWS]]
    header = None if has_header is False else _header_row(top)
    first = _first_data_row(top) if header is None else header
    if header is None and has_header:
        header = first
    headers: list[str] = []
    body = filled[first:]
    if header is not None:
        above = grid.rows[filled[header - 1]] if header and filled[header - 1] == filled[header] - 1 else []
        headers, joined = _with_groups(grid.rows[filled[header]], above)
        body, first = body[1:], first - joined
        if body and _is_units_row(grid.rows[body[0]]):
            units = [cell_text(cell).strip("()[] ") for cell in grid.rows[body[0]]]
            pairs = zip_longest(headers, units, fillvalue="")
            headers = [f"{name} ({unit})" if _is_measure(unit) and name else name for name, unit in pairs]
            notes.append(f"Row {body[0] + 1} was read as the columns' units.")
            body = body[1:]
    if first:
        notes.append(f"Left out above the table: {rows_named(filled[:first])}.")
    corner = None if header is None else filled[header]
    table = _main_block(_columns(grid, headers, body, corner), notes)
    return _until_next_table(table, notes)


def _is_measure(unit: str) -> bool:
    return heading(f"x ({unit})").name == "x"


def _count(row: Row) -> tuple[int, int]:
    """How many cells are filled, and how many of them are values."""
    return len(row) - row.count(""), sum(map(is_value, row))


def _is_units_row(row: Row) -> bool:
    cells = [cell for cell in row if cell != ""]
    return bool(cells) and all(isinstance(cell, str) and is_unit(cell) for cell in cells)


def _is_remark(row: Row) -> bool:
    """A line such as '# Source: ...' or 'Week:, 9'."""
    cells = [cell_text(cell) for cell in row if cell != ""]
    return len(cells) < 3 and (cells[0].endswith(":") or (cells[0].startswith("#") and len(cells[0]) > 1))


def _could_be_header(row: Row, below: Row) -> bool:
    filled, values = _count(row)
    if _is_units_row(row) or (_is_remark(row) and not role_words(row[1:])):
        return False
    if not values:
        return filled > 1 or (filled == 1 and len(below) - below.count("") <= 2 and _count(below)[1] == 1)
    start = next(index for index, cell in enumerate(row) if cell != "")
    if len(role_words(row)) > 1 or (filled > 2 and role_words(row[start : start + 1]) & {"job", "machine"}):
        return True
    # Numbered machines or jobs: after an empty corner, or before a column such as "due".
    numbers = [cell_text(cell) for cell in row if is_value(cell)]
    counts = numbers in ([str(first + k) for k in range(values)] for first in (0, 1))
    empty_corner = 0 < start <= len(below) and below[start - 1] != ""
    corner_word = isinstance(row[start], str) and any(sign in str(row[start]) for sign in "/\\")
    return counts and (bool(role_words(row[start + 1 :])) or (values > 1 and (empty_corner or corner_word)))


def _header_row(top: list[list[Cell]]) -> int | None:
    """The first row of names with about as many values below it as any such row has."""
    for index, row in enumerate(top):
        if {"job", "machine", "time"} <= role_words(row) and not any(map(is_value, top[0][:2])):
            return index
    candidates = [index for index, row in enumerate(top) if _could_be_header(row, [*top, []][index + 1])]
    scores = {}
    for index, end in zip(candidates, [*candidates[1:], len(top)], strict=False):
        row, roles = top[index], len(role_words(top[index]))
        # A row of bad cells among the data is no header.
        if index and roles < 2 and (before := _count(top[index - 1]))[1] > 1 and before[0] >= _count(row)[0]:
            continue
        below = top[index + 1 : min(end, index + 4)]
        values = sum(
            name != "" and is_value(cell) for line in below for name, cell in zip(row, line, strict=False)
        )
        if values or roles > 1:
            scores[index] = values + 4 * roles * (roles > 1)
    return next((index for index, score in scores.items() if score >= 0.6 * max(scores.values())), None)


def _first_data_row(top: list[list[Cell]]) -> int:
    counts = [_count(row) for row in top]
    for index, (row, (filled, values)) in enumerate(zip(top, counts, strict=True)):
        if values and not _is_remark(row) and (filled > 1 or all(count[0] == 1 for count in counts)):
            return index
    raise NoTableError("No table with times was found. A plan needs a row a job, or a row an operation.")


def _with_groups(row: Row, above: Row) -> tuple[list[str], bool]:
    """Join a header of two rows, in which a merged cell names the columns below and to its right."""
    names = [cell_text(cell) for cell in row]
    groups = [cell_text(cell) for cell in above]
    if not any(groups[1:]) or _is_remark(above):
        return names, False
    names += [""] * (len(groups) - len(names))
    joined, group = [], ""
    for name, upper in zip_longest(names, groups, fillvalue=""):
        group = upper or (group if name else "")
        said = heading(group)
        is_block = said.is_plain_role and said.kind in ("due", "weight") and not heading(name).kind
        if not name or not group:
            joined.append(name or upper)
        else:
            joined.append(f"{group} {name}" if is_block or _is_shared(name, names, said.kind) else name)
    return joined, joined != names


def _is_shared(name: str, names: list[str], group_kind: str) -> bool:
    """Whether a header such as 'due' stands under several machines."""
    return not group_kind and heading(name).kind in ("time", "due", "weight") and names.count(name) > 1


def _columns(grid: Grid, headers: list[str], body: list[int], corner: int | None) -> Table:
    if not body:
        raise NoTableError("The table has a header and no rows below it.")
    columns: list[Row] = list(zip_longest(*(grid.rows[index] for index in body), fillvalue=""))
    columns += [("",) * len(body)] * (len(headers) - len(columns))
    headers = headers + [""] * (len(columns) - len(headers))
    return Table(headers, columns, body, list(range(len(columns))), corner, grid.separator)


def _main_block(table: Table, notes: list[str]) -> Table:
    """Empty columns part tables that stand side by side, or only the parts of one table."""
    used = [
        bool(name) or cells.count("") < len(cells)
        for name, cells in zip(table.headers, table.columns, strict=True)
    ]
    blocks = [list(run) for filled, run in groupby(table.places, used.__getitem__) if filled]
    kept = blocks[0]
    if len(blocks) > 1:
        shares = [
            value_share(cells) if filled else 0 for cells, filled in zip(table.columns, used, strict=True)
        ]

        def merit(block: list[int]) -> tuple[int, bool]:
            roles = role_words([table.headers[column] for column in block])
            named = any(shares[column] < 0.5 for column in block)
            return len(roles - {"index"}) * named, named and any(shares[column] >= 0.5 for column in block)

        kept = max(blocks, key=merit)
        for block in [block for block in blocks if block is not kept]:
            if _belongs(table, block, kept, shares):
                kept = sorted(kept + block)
        if aside := [column for block in blocks for column in block if column not in set(kept)]:
            notes.append(f"Left out beside the table: {rows_named(aside, 'column')}.")
    headers, columns = [table.headers[column] for column in kept], [table.columns[column] for column in kept]
    table = replace(table, headers=headers, columns=columns, places=kept)
    if len(blocks) == 1:
        return table
    return table.without_rows(
        [k for k, row in enumerate(zip(*columns, strict=True)) if row.count("") == len(row)]
    )


def _belongs(table: Table, block: list[int], main: list[int], shares: list[float]) -> bool:
    names = [table.headers[column].casefold() for column in block]
    known = [table.headers[column].casefold() for column in main]
    if set(names) & set(known) - {""}:
        return False
    if all(shares[column] < 0.5 for column in main):
        return True
    if all(heading(name).kind in ("due", "weight", "release", "detail") for name in names):
        return True
    if all(shares[column] < 0.5 for column in block):  # the names, set apart from the numbers
        return all(shares[column] >= 0.5 for column in main)
    level = _last_filled(table, block) == _last_filled(table, main)
    return level and (all(names) or table.corner is None) and all(shares[column] >= 0.5 for column in block)


def _last_filled(table: Table, block: list[int]) -> int:
    columns = [table.columns[column] for column in block]
    rows = reversed(range(len(table.rows)))
    return next((row for row in rows if any(cells[row] != "" for cells in columns)), -1)


def _until_next_table(table: Table, notes: list[str]) -> Table:
    """Leave out a repeated header, and all that follows a gap and does not go on with the table."""
    first = table.columns[0]
    repeated = [
        row
        for row, cell in enumerate(first if table.corner is not None else ())
        if cell == table.headers[0] and [cells[row] for cells in table.columns] == table.headers
    ]
    end = len(table.rows)
    gaps = (row for row in range(1, end) if table.rows[row] > table.rows[row - 1] + 1)
    for row in islice(gaps, 3000):
        lines = [[cells[k] for cells in table.columns[:40]] for k in range(row, min(row + 2, end))]
        lines = [line for line in lines if line.count("") < len(line)]
        if len(lines) > 1 and _count(lines[0]) == (1, 0):  # a caption: what follows it decides
            lines = lines[1:]
        if lines and not {row, row + 1} & set(repeated) and _begins_other_table(lines[0]):
            notes.append(f"Left out below the table: row {table.rows[row] + 1} and all after it.")
            end = row
            break
    if repeated:
        notes.append(f"The header stands again in {table.row_label(*repeated)}, which was left out.")
    table = table.without_rows([*repeated, *range(end, len(table.rows))])
    if not table.rows:
        raise NoTableError("The table has a header and no rows below it.")
    if table.corner is None and not table.turned and len(table.columns) > 1:
        letters = f"{column_letter(table.places[0])} to {column_letter(table.places[-1])}"
        notes.append(f"No header row was found above columns {letters}.")
    return table


def _begins_other_table(row: Row) -> bool:
    filled, values = _count(row)
    words = sum(cell != "" and not is_absent(cell) for cell in row)
    return (words > 1 and not values) or (filled == 2 and _is_remark(row) and "#" not in str(row[0]))

"""The survey of an ODS workbook, in which one row or cell may stand for a million."""

import html
import re
import zipfile

from stwt_core.reading.cells.grid import MAX_CELLS, MAX_COLUMNS, MAX_ROWS
from stwt_core.reading.cells.survey import MOST_ERRORS, Survey, pieces

_TABLE = re.compile(rb'<table:table [^<>]*?table:name="([^"]*)"')
_ROWS_REPEATED = re.compile(rb'[^<>]*?rows-repeated="(\d{1,18})"')
_CELL = re.compile(rb"<table:(?:covered-)?table-cell([^<>]*)>(?:\s*<text:p>([^<]{0,30}))?")
_COLUMNS_REPEATED = re.compile(rb'columns-repeated="(\d{1,18})"')


def survey(archive: zipfile.ZipFile) -> dict[str, Survey]:
    surveys: dict[str, Survey] = {}
    found, row = Survey(), 0
    for piece in pieces(archive, "content.xml", b"</table:table-row>"):
        for index, part in enumerate(_TABLE.split(piece)):
            if index % 2:
                name = html.unescape(part.decode("utf-8", "replace"))
                found, row = surveys.setdefault(name, Survey()), 0
                continue
            for markup in part.split(b"<table:table-row")[1:]:
                if markup[:1] in (b"s", b"-"):  # table-rows and table-row-group only wrap rows
                    continue
                repeated = _ROWS_REPEATED.match(markup) if b"rows-repeated" in markup else None
                row += int(repeated[1]) if repeated else 1
                if b"value-type" in markup:
                    found.filled_rows += 1
                    _survey_row(markup, row - 1, found)
                    # calamine reads all sheets of an ODS at once, so one that is too large ends it.
                    if row > MAX_ROWS or found.n_columns > MAX_COLUMNS or row * found.n_columns > MAX_CELLS:
                        found.check(next(reversed(surveys), ""))
    return surveys


def _survey_row(markup: bytes, row: int, found: Survey) -> None:
    filled = markup[: markup.rfind(b"value-type")]
    if b'"error"' not in markup or len(found.errors) >= MOST_ERRORS:
        # The last filled cell's own count may follow its type.
        filled = markup[: markup.find(b">", len(filled))]
        repeats = sum(int(count) - 1 for count in _COLUMNS_REPEATED.findall(filled))
        found.reach(row, filled.count(b"<table:table-cell") + filled.count(b"<table:covered") + repeats - 1)
        return
    column = 0
    for attributes, text in _CELL.findall(markup):
        repeated = _COLUMNS_REPEATED.search(attributes)
        count = int(repeated[1]) if repeated else 1
        if b'value-type="error"' in attributes:
            for place in range(column, column + min(count, MAX_COLUMNS)):
                found.add_error(row, place, text.decode("utf-8", "replace") or "#N/A")
        column += count
        if b"value-type" in attributes:
            found.reach(row, column - 1)

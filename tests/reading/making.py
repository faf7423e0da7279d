"""Small files, written in a line. All data is invented."""

import io

import pytest
import xlsxwriter

from stwt_core import AmbiguousInputError, ReadOptions
from stwt_core.reading.plans import read_files


def csv(text):
    return text.replace(" / ", "\n").encode()


def book(decorate=None, **sheets):
    """A workbook of sheets given as text. `decorate(book, sheets)` may add what only a workbook has."""
    file = io.BytesIO()
    with xlsxwriter.Workbook(file, {"in_memory": True, "strings_to_numbers": True}) as made:
        for name, text in sheets.items():
            sheet = made.add_worksheet(name.replace("_", " "))
            for number, row in enumerate(text.split(" / ")):
                sheet.write_row(number, 0, row.split(","))
        if decorate:
            decorate(made, *made.worksheets())
    return file.getvalue()


def read(*contents, **options):
    files = [(f"file{k}", csv(each) if isinstance(each, str) else each) for k, each in enumerate(contents, 1)]
    return read_files(files, ReadOptions(**options))


def plan(*contents, **options):
    return read(*contents, **options).instance


def question(*contents, **options):
    with pytest.raises(AmbiguousInputError) as raised:
        read(*contents, **options)
    return raised.value

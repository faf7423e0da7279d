"""What a look into a workbook finds before its cells are read.

calamine fills the whole rectangle up to a sheet's last cell, and reports an error such as #REF!
as a blank, which would pass for a skipped stage. So each format is surveyed for both first.
"""

import zipfile
from collections.abc import Iterator
from dataclasses import dataclass, field

from stwt_core.model.errors import InputError
from stwt_core.model.instance import MAX_JOBS, MAX_MACHINES
from stwt_core.reading.cells.grid import LIMITS, check_area

# The largest plan, in the long form, unpacks to about 150 MB as ODS.
MAX_UNPACKED = 200 * 2**20
MOST_ERRORS = 10_000
UNCALCULATED = "=formula never calculated"
# A row an operation, and some for titles. It spares reading a huge sheet only to refuse it.
_MOST_FILLED_ROWS = MAX_JOBS * MAX_MACHINES + 50
_PIECE = 2**20


@dataclass
class Survey:
    """A sheet's extent, and the text of its error cells by row and column from 0."""

    n_rows: int = 0
    n_columns: int = 0
    filled_rows: int = 0
    errors: dict[tuple[int, int], str] = field(default_factory=dict)

    def check(self, name: str) -> None:
        check_area(self.n_rows, self.n_columns, f"Sheet '{name}'")
        if self.filled_rows > _MOST_FILLED_ROWS:
            raise InputError(f"Sheet '{name}' has more than {_MOST_FILLED_ROWS:,} filled rows. {LIMITS}")

    def reach(self, row: int, column: int) -> None:
        self.n_rows, self.n_columns = max(self.n_rows, row + 1), max(self.n_columns, column + 1)

    def add_error(self, row: int, column: int, text: str) -> None:
        self.reach(row, column)
        if len(self.errors) < MOST_ERRORS:
            self.errors[row, column] = text


def check_unpacked(size: int, most: int = MAX_UNPACKED) -> None:
    if size > most:
        raise InputError(f"The workbook unpacks to {size / 2**20:,.0f} MB; the limit is {most // 2**20} MB. {LIMITS}")


def pieces(archive: zipfile.ZipFile, name: str, boundary: bytes) -> Iterator[bytes]:
    """A packed file in pieces that end with `boundary`. zipfile stops at the size that it declares."""
    rest = b""
    with archive.open(name) as packed:
        while piece := packed.read(_PIECE):
            whole, found, rest = (rest + piece).rpartition(boundary)
            if len(rest) > 8 * _PIECE:
                raise InputError(f"The workbook has a row of more than 8 MB. {LIMITS}")
            yield whole + found
    yield rest

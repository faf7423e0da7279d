"""The survey of an XLS workbook: BIFF records ([MS-XLS]) inside a compound file."""

import io
import struct

import olefile

from stwt_core.model.errors import InputError
from stwt_core.reading.cells.survey import MOST_ERRORS, Survey, TooLarge, format_meaning
from stwt_core.reading.cells.xlsx import BUILT_IN_FORMATS

SIGNATURE = bytes.fromhex("d0cf11e0a1b11ae1")

_FORMULA, _BOOL_OR_ERROR, _MANY_NUMBERS, _SHEET = 0x06, 0x205, 0xBD, 0x85
_ROW, _MERGED, _FORMAT, _STYLE, _PASSWORD = 0x208, 0xE5, 0x41E, 0xE0, 0x2F
_CELLS = frozenset([_FORMULA, _BOOL_OR_ERROR, _MANY_NUMBERS, 0x203, 0x204, 0x27E, 0xFD, 0xD6])
_ERRORS = {0: "#NULL!", 7: "#DIV/0!", 15: "#VALUE!", 23: "#REF!", 29: "#NAME?", 36: "#NUM!"}
_EMPTY_TEXT = bytes.fromhex("030000000000ffff")
_PROTECTED = "The workbook cannot be read: it is protected by a password."


def survey(data: bytes) -> dict[str, Survey]:
    book, stream, at = _Book(), _workbook_stream(data), 0
    try:
        while at + 4 <= len(stream):
            kind, size = struct.unpack_from("<HH", stream, at)
            if kind == 0:  # padding after the last sheet
                break
            if at in book.names:
                book.found = book.surveys[book.names[at]] = Survey()
            book.take(kind, stream[at + 4 : at + 4 + size])
            at += 4 + size
        # A program that cannot calculate saves every formula's result as empty text, or as 0.
        for sheet, row, column in () if book.has_results else book.without_result:
            sheet.add_error(row, column)
    except TooLarge:  # calamine reads all sheets of an XLS at once, so one that is too large ends it
        book.found.check(next(reversed(book.surveys), ""))
    return book.surveys


class _Book:
    def __init__(self) -> None:
        self.names: dict[int, str] = {}
        self.surveys: dict[str, Survey] = {}
        self.without_result: list[tuple[Survey, int, int]] = []
        self.found, self.has_results, self._formats = Survey(), False, dict(BUILT_IN_FORMATS)
        self._styles: dict[int, str] = {}

    def take(self, kind: int, body: bytes) -> None:
        if kind in _CELLS:
            self._take_cell(kind, body)
        elif kind == _ROW and body[12] & 0x20:
            self.found.hidden_rows.add(struct.unpack_from("<H", body)[0])
        elif kind == _MERGED:
            ranges = struct.iter_unpack("<4H", body[2:])
            self.found.merged += [(column, first, last) for first, last, column, _ in ranges if last > first]
        elif kind == _SHEET:
            start, _, length, wide = struct.unpack_from("<IHBB", body)
            self.names[start] = _text(body[8:], wide)[:length]
        elif kind == _FORMAT and len(body) > 4:
            self._formats[struct.unpack_from("<H", body)[0]] = format_meaning(_text(body[5:600], body[4]))
        elif kind == _STYLE:
            self._styles[len(self._styles)] = self._formats.get(struct.unpack_from("<H", body, 2)[0], "")
        elif kind == _PASSWORD:
            raise InputError(_PROTECTED)

    def _take_cell(self, kind: int, body: bytes) -> None:
        row, column = struct.unpack_from("<HH", body)
        for place in range((len(body) - 6) // 6 if kind == _MANY_NUMBERS else 1):
            style = struct.unpack_from("<H", body, 4 + 6 * place)[0]
            self.found.reach(row, column + place, self._styles.get(style, ""))
        if kind == _BOOL_OR_ERROR and body[7]:
            self.found.add_error(row, column, _ERRORS.get(body[6], "#N/A"))
        elif kind == _FORMULA:
            is_left_to_do = body[6:14] == _EMPTY_TEXT or (not any(body[6:14]) and body[14] & 3)
            self.has_results |= not is_left_to_do
            if is_left_to_do and len(self.without_result) < MOST_ERRORS:
                self.without_result.append((self.found, row, column))
            elif body[12:14] == b"\xff\xff" and body[6] == 2:
                self.found.add_error(row, column, _ERRORS.get(body[8], "#N/A"))


def _text(raw: bytes, wide: int) -> str:
    return raw.decode("utf-16-le" if wide == 1 else "latin-1", "replace")


def _workbook_stream(data: bytes) -> bytes:
    # olefile trusts these two sizes, and would spend minutes on false ones.
    if struct.unpack_from("<HH", data, 30) not in ((9, 6), (12, 6)) or struct.unpack_from("<I", data, 44)[0] > len(
        data
    ):
        raise ValueError("its header gives impossible sizes")
    with olefile.OleFileIO(io.BytesIO(data)) as file:
        if file.exists("EncryptedPackage"):
            raise InputError(_PROTECTED)
        for name in filter(file.exists, ("Workbook", "Book")):
            if max(file.get_size(name), file.root.size) > len(data):
                raise ValueError("it declares more than it holds")
            return file.openstream(name).read()
    raise InputError("The file is an Office document, but not a workbook.")

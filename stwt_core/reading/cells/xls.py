"""The survey of an XLS workbook: BIFF records inside a compound file ([MS-XLS], [MS-CFB])."""

import struct

from stwt_core.model.errors import InputError
from stwt_core.reading.cells.survey import Survey

SIGNATURE = bytes.fromhex("d0cf11e0a1b11ae1")
_LAST_SECTOR = 0xFFFFFFFA
_FORMULA, _BOOL_OR_ERROR, _MANY_NUMBERS, _SHEET = 0x06, 0x205, 0xBD, 0x85
_CELLS = frozenset([_FORMULA, _BOOL_OR_ERROR, _MANY_NUMBERS, 0x203, 0x204, 0x27E, 0xFD, 0xD6])
_ERRORS = {0: "#NULL!", 7: "#DIV/0!", 15: "#VALUE!", 23: "#REF!", 29: "#NAME?", 36: "#NUM!"}


def survey(data: bytes) -> dict[str, Survey]:
    stream = _workbook_stream(data)
    names: dict[int, str] = {}
    surveys: dict[str, Survey] = {}
    found, at = Survey(), 0
    while at + 4 <= len(stream):
        if at in names:
            found = surveys[names[at]] = Survey()
        kind, size = struct.unpack_from("<HH", stream, at)
        at += 4
        if kind in _CELLS:
            row, column = struct.unpack_from("<HH", stream, at)
            found.reach(row, column + ((size - 6) // 6 - 1 if kind == _MANY_NUMBERS else 0))
            body = stream[at : at + 14]
            if kind == _BOOL_OR_ERROR and body[7]:
                found.add_error(row, column, _ERRORS.get(body[6], "#N/A"))
            elif kind == _FORMULA and body[12:14] == b"\xff\xff" and body[6] == 2:
                found.add_error(row, column, _ERRORS.get(body[8], "#N/A"))
        elif kind == _SHEET:
            start, _, length, wide = struct.unpack_from("<IHBB", stream, at)
            name = stream[at + 8 : at + size]
            names[start] = name.decode("utf-16-le" if wide == 1 else "latin-1", "replace")[:length]
        elif kind == 0x2F:
            raise InputError("The workbook cannot be read: it is protected by a password.")
        elif kind == 0:  # padding after the last sheet
            break
        at += size
    # calamine reads all sheets of an XLS at once, so one that is too large ends it.
    for title, sheet in surveys.items():
        sheet.check(title)
    return surveys


def _workbook_stream(data: bytes) -> bytes:
    size = 1 << min(struct.unpack_from("<H", data, 30)[0], 12)
    directory, _, cutoff, small_table, _, more_tables = struct.unpack_from("<6I", data, 48)
    sectors = data[size:]
    tables = _integers(data[76:512])
    # Each sector of the table maps size / 4 sectors, which bounds how many there can be.
    while more_tables < _LAST_SECTOR and len(tables) < 4 * len(data) / size**2 + 1:
        *listed, more_tables = _integers(sectors[more_tables * size : (more_tables + 1) * size])
        tables += listed
    table = _integers(b"".join(sectors[k * size : (k + 1) * size] for k in tables if k < _LAST_SECTOR))
    entries = _chain(sectors, size, table, directory)
    for at in range(0, len(entries), 128):
        name = entries[at : at + 64].decode("utf-16-le", "replace").partition("\0")[0].casefold()
        start, length = struct.unpack_from("<II", entries, at + 116)
        if name == "encryptedpackage":
            raise InputError("The workbook cannot be read: it is protected by a password.")
        if name in ("workbook", "book"):
            if length >= cutoff:
                return _chain(sectors, size, table, start)[:length]
            small = _chain(sectors, size, table, struct.unpack_from("<I", entries, 116)[0])
            return _chain(small, 64, _integers(_chain(sectors, size, table, small_table)), start)[:length]
    raise InputError("The file is an Office document, but not a workbook.")


def _integers(data: bytes) -> list[int]:
    return list(struct.unpack_from(f"<{len(data) // 4}I", data))


def _chain(sectors: bytes, size: int, table: list[int], sector: int) -> bytes:
    parts: list[bytes] = []
    while sector < _LAST_SECTOR:
        if len(parts) * size > len(sectors):
            raise ValueError("its sectors form a loop")
        parts.append(sectors[sector * size : (sector + 1) * size])
        sector = table[sector]
    return b"".join(parts)

"""The survey of an XLSX workbook."""

import posixpath
import re
import zipfile
from xml.etree import ElementTree

from stwt_core.reading.cells.grid import MAX_ROWS
from stwt_core.reading.cells.survey import MOST_ERRORS, UNCALCULATED, Survey, check_unpacked, pieces

# A cell that closes itself has a style and no value.
_COLUMNS = re.compile(rb' r="([A-Z]{1,3})\d+"[^<>/]*>(?!</c>)')
_ROWS = re.compile(rb' r="[A-Z]{1,3}(\d{1,10})"[^<>/]*>(?!</c>)')
_PLACE = re.compile(rb' r="([A-Z]{1,3})(\d{1,10})"')
_ERROR = re.compile(rb' t="e"[^<>/]*>')
_ERROR_TEXT = re.compile(rb"v>(#[^<]{0,30})<")
_NO_RESULT = re.compile(rb"</f>(?:<v ?/>|<v></v>)?</c>")
_MOST_BESIDE_SHEETS = 50 * 2**20


def survey(archive: zipfile.ZipFile) -> dict[str, Survey]:
    paths = _sheet_paths(archive)
    # Shared strings and styles are held in memory whole.
    others = [part for part in archive.infolist() if part.filename.endswith(("trings.xml", "styles.xml"))]
    check_unpacked(sum(part.file_size for part in others), _MOST_BESIDE_SHEETS)
    for part in others:
        archive.read(part)  # its checksum fails if it is longer than it declares
    surveys = {path: _survey_sheet(archive, path) for path in set(paths.values())}
    return {name: surveys[path] for name, path in paths.items()}


def _sheet_paths(archive: zipfile.ZipFile) -> dict[str, str]:
    parts = {name.replace("\\", "/").casefold(): name for name in archive.namelist()}

    def elements(path: str) -> list[ElementTree.Element]:
        check_unpacked(archive.getinfo(parts[path]).file_size, 5 * 2**20)
        return list(ElementTree.fromstring(archive.read(parts[path])).iter())

    targets = {link.get("Id"): link.get("Target", "") for link in elements("xl/_rels/workbook.xml.rels")}
    paths = {}
    for sheet in elements("xl/workbook.xml"):
        if sheet.tag.rpartition("}")[2] == "sheet":
            link = next((value for key, value in sheet.items() if key.endswith("}id")), "")
            if not link:  # old macro modules are listed as sheets without a part
                continue
            path = posixpath.normpath(posixpath.join("/xl", targets[link])).lstrip("/")
            paths[sheet.get("name", "")] = parts[path.casefold()]
    return paths


def _survey_sheet(archive: zipfile.ZipFile, path: str) -> Survey:
    found = Survey()
    n_rows = 0
    for piece in pieces(archive, path, b"row"):
        if letters := set(_COLUMNS.findall(piece)):
            # Rows come in order, so the last ones tell how far the sheet reaches.
            rows = _ROWS.findall(piece[-4000:]) or _ROWS.findall(piece)
            found.reach(max(map(int, rows)) - 1, max(map(_column, letters)))
        elif b"v>" in piece or b"is>" in piece:  # cells need not say where they are
            n_rows += piece.count(b"</row>")
            found.reach(n_rows - 1, 0)
        found.filled_rows += piece.count(b"</c></row>")
        if found.n_rows > MAX_ROWS:
            break
        if len(found.errors) < MOST_ERRORS:
            _find_errors(piece, found)
    return found


def _find_errors(piece: bytes, found: Survey) -> None:
    for error in _ERROR.finditer(piece):
        tag = piece[piece.rfind(b"<", 0, error.start()) : error.end()]
        text = _ERROR_TEXT.search(piece, error.end(), error.end() + 2000)
        if place := _PLACE.search(tag):
            found.add_error(int(place[2]) - 1, _column(place[1]), text[1].decode("latin-1") if text else "#N/A")
    for formula in _NO_RESULT.finditer(piece):
        start = piece.rfind(b"<c ", max(formula.start() - 10_000, 0), formula.start())
        tag = piece[start : piece.find(b">", start)] if start >= 0 else b""
        # A formula of the type "str" was calculated, and gave empty text.
        if (place := _PLACE.search(tag)) and b't="str"' not in tag:
            found.add_error(int(place[2]) - 1, _column(place[1]), UNCALCULATED)


def _column(letters: bytes) -> int:
    return sum((letter - ord("A") + 1) * 26**place for place, letter in enumerate(reversed(letters))) - 1

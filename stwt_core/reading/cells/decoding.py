"""Bytes to text."""

import codecs
import re

from stwt_core.model.errors import AmbiguousInputError, InputError

# UTF-32's little-endian mark begins with UTF-16's, so it comes first.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_POLISH = "ąćęłńóśźżĄĆĘŁŃÓŚŹŻ"
_WESTERN = "àáâãäåæçèéêëìíîïñòóôõöøùúûüßœÀÁÂÃÄÅÆÇÈÉÊËÌÍÎÏÑÒÓÔÕÖØÙÚÛÜ£¥ºª²¡"
_CZECH = "áäčďéěíľĺňóôöőřšťúůüűýžÁČĎÉĚÍĽŇÓÖŐŘŠŤÚŮÜŰÝŽ"
_SIGNS = "\xa0€–—„“”‘’…°µ×·§"
# A short file gives statistics too little to go on, so whole alphabets are tried first.
_ALPHABETS = (
    ("cp1250", _POLISH),
    ("cp1252", _WESTERN),
    ("iso-8859-2", _POLISH),
    ("cp1250", _CZECH),
    ("cp852", _POLISH),
)
_OTHER_CODE_PAGES = ["cp1250", "cp1251", "cp1252", "cp1253", "cp1254", "cp932", "cp949", "gb18030", "big5"]
# What neither Polish nor the western languages write, and what the other's letters turn into.
_NOT_POLISH = re.compile(
    r"ń[aeiouáéíóú]|(?<![a-zó])[ŃŻ](?![a-zA-ZóÓąę])|Ł(?![a-zA-ZóÓąęĄĘ])(?<![a-zA-Z]Ł)|Ą\d|ę[lm]|śu[vrf]|ć[a-z]"
)
_NOT_WESTERN = re.compile(
    r"ñ(?![aeiouáéíóú])|[£¥][a-zA-ZóÓ]|[a-zA-Z][£¥]|[iz]ê|ê(?:\b|[bdgkwz]|ty)|œ(?![iu])|Œ(?![iuIU])|[a-zœ]æ\b"
)
_SAMPLE = 100_000
_NOT_TEXT = "The file is neither text nor a workbook. Save the plan as CSV, XLSX, XLS or ODS."


def decode(data: bytes, encoding: str | None, notes: list[str]) -> str:
    text = _decode_as(data, encoding) if encoding else _detect(data, notes)
    start = text[:4000]
    if len(re.findall("[\x01-\x08\x0e-\x19]", start)) > 2 + len(start) / 50 or start.startswith("%PDF-"):
        raise InputError(_NOT_TEXT)
    return text.lstrip("\ufeff")


def _decode_as(data: bytes, encoding: str) -> str:
    try:
        return data.decode(encoding)
    except UnicodeError as error:
        raise InputError(f"The file is not valid {encoding} text ({error}).") from None
    except (LookupError, ValueError):
        raise InputError(f"'{encoding}' is not a text encoding; try utf-8, cp1250 or cp1252.") from None


def _detect(data: bytes, notes: list[str]) -> str:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return _decode_as(data, encoding)
    start = data[:2000]
    for encoding, high, low in (
        ("utf-16-le", start[1::2], start[::2]),
        ("utf-16-be", start[::2], start[1::2]),
    ):
        if high.count(0) > len(high) / 2 and low.count(0) < len(low) / 10:
            notes.append(f"The file names no encoding; it was read as {encoding}.")
            return _decode_as(data, encoding)
    try:
        return data.decode("utf-8")
    except UnicodeDecodeError:
        data = data.removeprefix(codecs.BOM_UTF8)
    sample = _foreign_lines(data)
    escaped = sample.decode("utf-8", "surrogateescape")
    if len(re.findall("[\x80-\u024f]", escaped)) >= len(re.findall("[\udc80-\udcff]", escaped)) > 0:
        notes.append("The file is UTF-8 but for a few bytes, which were read as cp1252. Check the names.")
        stray = {0xDC00 + byte: bytes([byte]).decode("cp1252", "replace") for byte in range(128, 256)}
        return data.decode("utf-8", "surrogateescape").translate(stray)
    encoding = _code_page(sample)
    notes.append(f"The file is not UTF-8; it was read as {encoding}. Check that the names look right.")
    return data.decode(encoding, "replace")


def _foreign_lines(data: bytes) -> bytes:
    first = re.search(b"[\x80-\xff]", data)
    start = max(first.start() - 40, 0) if first else 0
    return b"\n".join(line for line in data[start : start + _SAMPLE].splitlines() if not line.isascii())


def _ask(sample: bytes, *encodings: str) -> AmbiguousInputError:
    word = next(each for each in re.split(rb"[\s,;\"]+", sample) if not each.isascii())[:30]
    choices = {encoding: f"It should read {word.decode(encoding, 'replace')}" for encoding in encodings}
    return AmbiguousInputError(
        "The file names no encoding, and its letters fit two. Which is right?", "encoding", choices
    )


def _is_common_chinese(sample: bytes) -> bool:
    """Whole words of two-byte signs, mostly from the commonest of GB 2312. Korean's begin alike, but only up to C8."""
    runs = re.findall(b"([a-z]?)([\x80-\xff]+)([a-z]?)", sample)
    leads = [byte for _, run, _ in runs for byte in run[::2]]
    if any(len(run) % 2 or min(run) < 0xA1 or (before and after) for before, run, after in runs):
        return False
    if sum(0xB0 <= lead <= 0xD7 or lead <= 0xA3 for lead in leads) < 0.8 * len(leads) or len(leads) < 2:
        return False
    if max(leads) <= 0xC8 and len(leads) < 12:
        raise _ask(sample, "gbk", "cp949")
    # Cyrillic capitals pair up too, but have no bytes below C0.
    return max(leads) > 0xC8 and any(min(run) < 0xC0 or max(run) > 0xDF for _, run, _ in runs)


def _polish_or_western(sample: bytes) -> str:
    polish, western = (sample.decode(encoding, "replace") for encoding in ("cp1250", "cp1252"))
    against_polish, against_western = len(_NOT_POLISH.findall(polish)), len(_NOT_WESTERN.findall(western))
    if polish != western and against_polish == against_western:
        raise _ask(sample, "cp1252", "cp1250")
    return "cp1252" if against_polish > against_western else "cp1250"


def _code_page(sample: bytes) -> str:
    if _is_common_chinese(sample):
        return "gb18030"
    # Latin words are mostly ASCII; a long run of other bytes is another script.
    if not re.search(b"[\x80-\xff]{5}|(?<![A-Za-z\x80-\xff])[\xc0-\xff]{4}(?![A-Za-z])", sample):
        fitting = [
            (encoding, letters)
            for encoding, letters in _ALPHABETS
            if all(sign.isascii() or sign in letters + _SIGNS for sign in set(sample.decode(encoding, "replace")))
        ]
        if fitting:
            return _polish_or_western(sample) if tuple(fitting[:2]) == _ALPHABETS[:2] else fitting[0][0]
    from charset_normalizer import from_bytes  # slow to import, and seldom needed

    best = from_bytes(sample, cp_isolation=_OTHER_CODE_PAGES).best()
    return best.encoding if best else "cp1252"

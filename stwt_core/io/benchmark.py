"""The field's benchmark layouts: a size line `n m`, then the times.

Taillard's files have a row a machine; OR-Library, VRF and Reldue files have pairs of machine and
time; Vallada's put a line of due dates first. The count and shape of the numbers tell them apart.
"""

import re
from dataclasses import dataclass, field

import numpy as np

from stwt_core.errors import InputError
from stwt_core.instance import MAX_JOBS, Floats, Instance, check_size
from stwt_core.io.grid import LIMITS, Problems, quoted

_NAME = re.compile(r"\s*instance\s+(\S+)\s*", re.IGNORECASE)
_TAILLARD = re.compile(r"\W*(number of jobs|nb of jobs|processing times)", re.IGNORECASE)
_SIZE = re.compile(r"\s*([0-9]{1,9})\s+([0-9]{1,9})((?:\s+[0-9]+){0,3})\s*")
_LONE = re.compile(r"\s*[0-9]{1,9}\s*")
_NUMBER = re.compile(r"-?[0-9]+([.,][0-9]*)?(e[-+]?[0-9]+)?", re.IGNORECASE)
_DATA = re.compile(r"\s*-?[0-9]")


@dataclass
class Block:
    """One instance: its size, and its lines of numbers with their line numbers."""

    name: str
    n: int
    m: int
    taillard: bool
    lines: list[tuple[int, str]] = field(default_factory=list)
    reldue: list[tuple[int, str]] | None = None


def find_blocks(lines: list[str], *, insist: bool) -> list[Block]:
    """The instances in a text; none if it is an ordinary table. `insist` settles doubt."""
    marked = any(_NAME.fullmatch(line[:200]) or _TAILLARD.match(line[:200]) for line in lines[:200])
    filled = [(number, line) for number, line in enumerate(lines, 1) if line and not line.isspace()]
    blocks: list[Block] = []
    name, taillard, is_open, captioned = "", False, False, False
    skip = -1
    for index, (number, line) in enumerate(filled):
        if index == skip:
            continue
        if not blocks and index > (200 if marked or insist else 5):
            return []
        following = filled[index + 1][1] if index + 1 < len(filled) else ""
        if not _DATA.match(line):
            if named := _NAME.fullmatch(line[:200]):
                name = named[1]
            taillard = taillard or bool(_TAILLARD.match(line[:200]))
            if blocks and line.strip().casefold() == "reldue":
                blocks[-1].reldue = []
            elif blocks and blocks[-1].lines:
                # A row whose first cell is bad stays, to be reported with the others.
                if (
                    is_open
                    and len(line.split()) == len(blocks[-1].lines[-1][1].split()) > 2
                    and _NUMBER.fullmatch(line.split()[-1])
                ):
                    blocks[-1].lines.append((number, line))
                else:
                    is_open = False
            captioned = True
            continue
        size = _SIZE.fullmatch(line[:200])
        if is_open and not (size and _is_complete(blocks[-1], following)):
            (blocks[-1].lines if blocks[-1].reldue is None else blocks[-1].reldue).append((number, line))
            continue
        if not size and _LONE.fullmatch(line) and _LONE.fullmatch(following):
            size, skip = _SIZE.fullmatch(f"{line} {following}"), index + 1
        if size:
            blocks.append(Block(name or str(len(blocks) + 1), int(size[1]), int(size[2]), taillard))
            name, is_open = "", True
            if len(blocks) == 1:
                extras, first_captioned = bool(size[3]), captioned
        elif not blocks and not marked and not insist:
            return []
    if not blocks or insist or (marked and blocks[0].lines):
        return blocks
    return blocks if _is_convincing(blocks[0], extras, first_captioned) else []


def _is_complete(block: Block, following: str) -> bool:
    """Whether a short line after these lines is the next instance's size."""
    if not block.lines or len(block.lines) not in (block.n, block.m):
        return False
    width = len(block.lines[-1][1].split())
    return (
        width > 2
        and len(block.lines) * width in (block.n * block.m, 2 * block.n * block.m)
        and (block.reldue is None or len(block.reldue) == block.n)
        and len(block.lines[0][1].split()) == width
        and bool(following)
        and not _SIZE.fullmatch(block.lines[-1][1][:200])
    )


def _is_convincing(block: Block, extras: bool, captioned: bool) -> bool:
    """Whether an unmarked first line is a size, and not the first row of a table."""
    n, m = block.n, block.m
    widths = [len(line.split(None, 3 * MAX_JOBS)) for _, line in block.lines[: MAX_JOBS + 2]]
    if not widths or not n or not m:
        return False
    fits = sum(widths) in (n * m, 2 * n * m, n * m + n)
    if extras:
        return fits and widths[0] in (n, m, 2 * m) and widths[0] > 5
    if max(widths) <= 2:
        return (captioned is False and widths in ([m] * n, [n] * m)) or block.reldue is not None
    return fits or widths[0] in (n, m, 2 * m) or n > MAX_JOBS


def read_block(block: Block, layout: str | None, notes: list[str]) -> Instance:
    n, m = block.n, block.m
    check_size(n, m)
    if not n or not m:
        raise InputError(f"The file declares {n} jobs and {m} machines; a plan needs at least one of each.")
    rows = _numbers(block.lines, 2 * n * m + n)
    widths = [len(row) for row in rows]
    flat = np.array([value for row in rows for value in row])
    due = weights = release = None
    if widths[:1] == [n] and widths[1:] == [m] * n and block.reldue is None:
        due, times, how = flat[:n], flat[n:].reshape(n, m), "a line of due dates, then a row a job"
    elif widths == [m] * n + [n]:
        due, times, how = flat[-n:], flat[:-n].reshape(n, m), "a row a job, then a line of due dates"
    elif len(flat) == 2 * n * m and widths[0] != n * (n != 2 * m):
        times, how = _from_pairs(flat.reshape(n, m, 2), block), "a row a job, in pairs of machine and time"
    elif len(flat) == n * m:
        by_job, by_machine = widths == [m] * n, widths == [n] * m
        if by_job == by_machine and n > 1 and m > 1:
            by_job = layout == "wide"
            if layout not in ("wide", "transposed") and not block.taillard:
                notes.append(
                    "The shape does not show whether a row is a job or a machine. It was taken to be a "
                    "machine, as in Taillard's files; the wide layout reads it the other way."
                )
        times = flat.reshape(n, m) if by_job else flat.reshape(m, n).T
        how = "a row a job" if by_job else "a row a machine"
    else:
        odd = next((k for k, width in enumerate(widths) if width != max(set(widths), key=widths.count)), None)
        where = "" if odd is None else f" Line {block.lines[odd][0]} has {widths[odd]}, unlike the others."
        raise InputError(
            f"The file declares {n} jobs and {m} machines, which takes {n * m:,} times, "
            f"but {len(flat):,} numbers follow.{where}"
        )
    if block.reldue is not None:
        facts = _numbers(block.reldue, 4 * n, signed=True)
        if [len(row) for row in facts] != [4] * n:
            raise InputError(
                f"After 'Reldue', each of the {n} jobs needs a line of four numbers: -1 due -1 weight."
            )
        release, due, _, weights = np.array(facts).T
        release, how = np.maximum(release, 0), f"{how}, then each job's due date and penalty"
    notes.append(f"Read as a benchmark file of {n} jobs and {m} machines: {how}.")
    return Instance(times, due, weights, release=release)


def _numbers(lines: list[tuple[int, str]], most: int, *, signed: bool = False) -> list[list[float]]:
    problems = Problems()
    rows = []
    for number, line in lines:
        texts = line.split(None, most + 1)
        most -= len(texts)
        if most < 0:
            raise InputError(f"By line {number}, the file has more numbers than its size declares. {LIMITS}")
        row = [float(text.replace(",", ".")) if _NUMBER.fullmatch(text) else None for text in texts]
        for place, value in enumerate(row):
            if value is None or (value < 0 and not signed):
                fault = "is not a number" if value is None else "is negative"
                problems.add(number, f"Line {number}, column {place + 1}: {quoted(texts[place])} {fault}.")
        rows.append([value or 0.0 for value in row])
    problems.check()
    return rows


def _from_pairs(pairs: Floats, block: Block) -> Floats:
    routes = pairs[:, :, 0]
    if sorted(routes[0] - routes[0].min()) != list(range(block.m)):
        raise InputError(
            f"Line {block.lines[0][0]} should name each of the {block.m} machines once, each before its time."
        )
    if odd := np.flatnonzero((routes != routes[0]).any(axis=1)).tolist():
        raise InputError(
            f"Job {odd[0] + 1} passes the machines in another order than job 1. "
            "That is a job shop; in a flow shop all jobs take the same route."
        )
    return pairs[:, :, 1]

"""What each column of a table is for."""

from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass, replace
from itertools import groupby, islice

from stwt_core.errors import InputError
from stwt_core.io.dates import moment
from stwt_core.io.grid import cell_text, listing, quoted
from stwt_core.io.layouts import counts_up
from stwt_core.io.options import ROLES
from stwt_core.io.quantities import CURRENCIES, is_absent, quantity
from stwt_core.io.table import Row, Table, value_share
from stwt_core.io.vocabulary import Heading, heading, is_total, words

_FACTS = ("due", "weight", "release")
# Below this share of numbers, an unknown column is text, and not times with bad cells.
_NUMERIC = 1 / 3


@dataclass(frozen=True)
class Column:
    """A column as it was understood. `key` is unique, and is what `ReadOptions.roles` takes."""

    key: str
    role: str
    sample: tuple[str, ...]


def column_keys(table: Table) -> list[str]:
    counts = Counter(table.headers)
    labels = [table.column_label(column) for column in range(len(table.headers))]
    keys = [
        label if not name else name if counts[name] == 1 and name not in labels else f"{name} ({label})"
        for name, label in zip(table.headers, labels, strict=True)
    ]
    return keys if len(set(keys)) == len(keys) else labels


def describe(table: Table, roles: list[str]) -> tuple[Column, ...]:
    samples = (tuple(map(cell_text, cells[:5])) for cells in table.columns)
    return tuple(map(Column, column_keys(table), roles, samples))


def headings(table: Table) -> list[Heading]:
    """The headers' meanings, with symbols such as D and W2 kept only where they are no machines."""
    said = [heading(name) for name in table.headers]
    names = {word.name.casefold() for word in said}
    numbered = Counter(word.kind for word in said if word.symbol and word.rest)
    machines = numbered["time"] or sum(not word.kind or word.kind == "time" for word in said if word.name)

    def is_machine(word: Heading) -> bool:
        if not word.rest:
            return chr(ord(words(word.name)[0][0]) - 1) in names  # D after C
        return word.kind == "release" or (word.kind != "time" and numbered[word.kind] != machines)

    return [
        replace(word, kind="", rest=(), symbol=False) if word.symbol and is_machine(word) else word
        for word in said
    ]


def assign_roles(table: Table, layout: str, given: Mapping[str, str], notes: list[str]) -> list[str]:
    keys = column_keys(table)
    fixed = _corrections(table, keys, given)
    said = headings(table)
    roles = [word.kind for word in said]
    for column, role in fixed.items():
        roles[column] = role
    # An open role is '' or a kind that is no role; what is still open at the end is left out.
    guess = {"long": _long_roles, "pairs": _pair_roles}.get(layout, _wide_roles)
    guess(table, said, roles, fixed)
    roles = [fixed.get(column, role if role in ROLES else "ignore") for column, role in enumerate(roles)]
    guessed = [column for column in range(len(roles)) if column not in fixed and layout != "pairs"]
    for column in guessed:
        word, role = said[column], roles[column]
        unsure = word.kind != role or word.symbol or words(word.name)[:1] in (("priority",), ("priorytet",))
        if unsure and role != "ignore" and (role != "time" or layout == "long"):
            counted = " It counts the rows, so it is no machine." if counts_up(table.columns[column]) else ""
            notes.append(f"{_named(table, column, keys)} was read as the {ROLES[role].lower()}.{counted}")
    if unused := [quoted(keys[k]) if table.headers[k] else keys[k] for k in guessed if roles[k] == "ignore"]:
        notes.append(f"Left out, as neither times nor due dates nor penalties: {listing(unused, 30)}.")
    return roles


def _named(table: Table, column: int, keys: list[str]) -> str:
    return quoted(keys[column]) if table.headers[column] else keys[column][0].upper() + keys[column][1:]


def _corrections(table: Table, keys: list[str], given: Mapping[str, str]) -> dict[int, str]:
    known = {table.column_label(column).casefold(): column for column in range(len(keys))}
    known |= {key.casefold(): column for column, key in enumerate(keys)}
    known |= {key: column for column, key in enumerate(keys)}
    if unknown := [key for key in given if key not in known and key.casefold() not in known]:
        raise InputError(
            f"There is no column {listing(map(quoted, unknown))}; there are {listing(keys, 30)}."
        )
    return {known[key if key in known else key.casefold()]: role for key, role in given.items()}


def _keep_best(role: str, said: list[Heading], roles: list[str], fixed: dict[int, str]) -> None:
    """Of several columns that claim a role, one keeps it."""
    claims = [column for column, claimed in enumerate(roles) if claimed == role]
    claims.sort(key=lambda column: (column not in fixed, bool(said[column].rest), said[column].rank))
    for column in claims[1:]:
        roles[column] = "detail"


def _first_cells(cells: Row) -> Row:
    return list(islice((cell for cell in cells if cell != "" and not is_absent(cell)), 20))


def _holds_dates(cells: Row) -> bool:
    first = _first_cells(cells)
    return sum(moment(cell) is not None for cell in first) > len(first) / 2


def _holds_money(cells: Row) -> bool:
    return any((read := quantity(cell)) and read.unit in CURRENCIES.values() for cell in _first_cells(cells))


def _by_content(table: Table, said: list[Heading], roles: list[str], fixed: dict[int, str]) -> None:
    """Cells overrule headers: dates and money are no times, and words are no penalties."""
    dated = []
    for column, cells in enumerate(table.columns):
        if column in fixed:
            continue
        if roles[column] == "" and _holds_dates(cells):
            dated.append(column)
            roles[column] = "detail"
        elif roles[column] == "" and _holds_money(cells):
            roles[column] = "detail"
        elif roles[column] in _FACTS and _first_cells(cells) and not value_share(cells):
            # "Priority: high" is a remark, while words under "Due" are faults to report.
            if said[column].rest or said[column].symbol or said[column].name.casefold().startswith("prior"):
                roles[column] = "detail"
        elif roles[column] == "detail" and words(said[column].name) in (("date",), ("data",)):
            dated += [column] if _holds_dates(cells) else []
    if len(dated) == 1 and "due" not in roles:
        roles[dated[0]] = "due"


def _long_roles(table: Table, said: list[Heading], roles: list[str], fixed: dict[int, str]) -> None:
    if table.corner is None:
        wanted = [
            role for role in ("job", "machine", "time", "due", "weight", "release") if role not in roles
        ]
        for column, role in zip([k for k, role in enumerate(roles) if not role], wanted, strict=False):
            roles[column] = role
        return
    _by_content(table, said, roles, fixed)
    machines = sorted((k for k, role in enumerate(roles) if role == "machine"), key=lambda k: said[k].rank)
    for column in machines[1:]:  # "Operation" beside "Machine" numbers the route
        if column not in fixed and "step" not in roles and value_share(table.columns[column]) == 1:
            roles[column] = "step"
    for role in ("job", "machine", "time", "step", *_FACTS):
        _keep_best(role, said, roles, fixed)

    def fill(role: str, *kinds: str, numeric: bool | None = None) -> None:
        for kind in kinds:
            for column, cells in enumerate(table.columns):
                fits = numeric is None or (value_share(cells) >= _NUMERIC) == numeric
                free = roles[column] == kind and column not in fixed and (said[column].name or not numeric)
                if role not in roles and free and fits:
                    roles[column] = role

    fill("job", "", numeric=False)
    fill("job", "index")
    fill("machine", "", numeric=False)
    fill("machine", "step")
    if sum(not role and bool(word.name) for role, word in zip(roles, said, strict=True)) == 1:
        fill("time", "", numeric=True)


def _pair_roles(table: Table, said: list[Heading], roles: list[str], fixed: dict[int, str]) -> None:
    free = [column for column in range(len(roles)) if fixed.get(column, "time") in ("time", "machine")]
    if len(free) % 2:
        roles[free.pop(0)] = "job"
    for place, column in enumerate(free):
        roles[column] = "time" if place % 2 else "machine"


def _wide_roles(table: Table, said: list[Heading], roles: list[str], fixed: dict[int, str]) -> None:
    _by_content(table, said, roles, fixed)
    shares = [value_share(cells) for cells in table.columns]
    job = _job_column(table, said, roles, fixed, shares)
    for column, role in enumerate(roles):
        if column in fixed:
            continue
        if column == job:
            roles[column] = "job"
        elif role in ("job", "machine", "step"):
            # "Process" or "Part" may be a machine's name, if its numbers stand among other times.
            among = 0 < column < len(roles) - 1 and roles[column - 1] == "time" and roles[column + 1] == ""
            roles[column] = "time" if among and shares[column] == 1 else "detail"
        elif not role:
            named = table.corner is None or bool(said[column].name)
            roles[column] = "time" if named and shares[column] >= _NUMERIC else "detail"
    # A column of nothing but words between two machines is a machine with bad cells.
    for column in range(1, len(roles) - 1):
        between = roles[column - 1] == roles[column + 1] == "time" and roles[column] == "detail"
        if between and column not in fixed and not said[column].kind and 0 < shares[column] < _NUMERIC:
            roles[column] = "time"
    _keep_best("release", said, roles, fixed)
    _drop_strays(said, roles, fixed)


def _job_column(
    table: Table, said: list[Heading], roles: list[str], fixed: dict[int, str], shares: list[float]
) -> int | None:
    if "job" in fixed.values():
        return None
    free = [column for column in range(len(roles)) if column not in fixed]

    def names(column: int) -> list[str]:
        return [text for text in map(cell_text, table.columns[column][:2100]) if text]

    def is_unique(column: int) -> bool:
        found = names(column)
        return len(set(found)) == len(found) > min(len(table.rows), 2100) / 2

    claims = sorted((k for k in free if roles[k] == "job" and names(k)), key=lambda k: said[k].rank)
    if claims:
        return next(filter(is_unique, claims), claims[0])
    texts = [
        k
        for k in free
        if roles[k] in ("", "index") and shares[k] < _NUMERIC and _first_cells(table.columns[k])
    ]
    if texts and (unique := next(filter(is_unique, texts), 0 if texts[0] == 0 else None)) is not None:
        if unique == 1 and not roles[0] and counts_up(table.columns[0]):
            roles[0] = "index"
        return unique
    numbers = [k for k in free if roles[k] == "index" and is_unique(k)]
    if numbers and words(said[numbers[0]].name)[:1] != ("unnamed",):
        return numbers[0]
    if 0 in free and len(roles) > 1:
        first = [cell for cell in table.columns[0][:2100] if not is_total(cell_text(cell))]
        if roles[0] in ("detail", "machine") and shares[0] < _NUMERIC and is_unique(0):
            return 0
        if (
            not roles[0]
            and table.corner is not None
            and (not said[0].name or "/" in said[0].name.replace("\\", "/"))
        ):
            return 0 if names(0) else None
        # Three times may well be 1, 2, 3, so under a name it takes more to call them numbering.
        if not roles[0] and len(first) > (2 if table.corner is None else 4) and counts_up(first):
            siblings = [word for word in said[1:] if words(word.name)[:1] == words(said[0].name)[:1]]
            return 0 if table.corner is None or not siblings else None
    return None


def _drop_strays(said: list[Heading], roles: list[str], fixed: dict[int, str]) -> None:
    """Machines stand together: an unknown number beyond the job's due date is something else."""
    facts = [column for column, role in enumerate(roles) if role in _FACTS]
    if any(said[column].rest for column in facts) or any(roles.count(role) > 1 for role in _FACTS):
        return
    parts = groupby(
        (k for k, role in enumerate(roles) if role == "time"), lambda k: sum(f < k for f in facts)
    )
    runs = sorted((list(run) for _, run in parts), key=len, reverse=True)
    if len(runs) > 1 and len(runs[0]) > len(runs[1]):
        stems = {words(said[column].name)[:1] for column in runs[0]}
        for column in (column for run in runs[1:] for column in run):
            if column not in fixed and not said[column].kind and words(said[column].name)[:1] not in stems:
                roles[column] = "detail"

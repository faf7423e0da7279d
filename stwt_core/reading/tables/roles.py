"""What each column of a table is for."""

from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass, replace

from stwt_core.model.errors import InputError
from stwt_core.reading.cells.grid import cell_text, listing, quoted
from stwt_core.reading.cells.vocabulary import Heading, heading, words
from stwt_core.reading.options import ROLES
from stwt_core.reading.tables.layouts import counts_up
from stwt_core.reading.tables.role_evidence import FACTS, NUMERIC, by_content, keep_best
from stwt_core.reading.tables.table import Table, value_share
from stwt_core.reading.tables.wide_roles import wide_roles

# Words that usually, but not always, mean their role.
_LOOSE = frozenset(["priority", "priorytet", "importance", "start", "rozpoczecia", "zakonczenia", "delivery"])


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
    stems = {word.rest or words(word.name) for word in said if word.kind in ("", "time")}
    numbered = Counter(word.kind for word in said if word.symbol and word.rest)
    machines = numbered["time"] or sum(not word.kind or word.kind == "time" for word in said if word.name)

    def is_machine(word: Heading) -> bool:
        if not word.rest:
            return chr(ord(words(word.name)[0][0]) - 1) in names  # D after C
        if not word.rest[-1].isdecimal():  # d_Cut, but not "D press"
            return word.kind == "release" or (word.kind != "time" and word.rest not in stems)
        return word.kind == "release" or (word.kind != "time" and numbered[word.kind] != machines)

    return [
        replace(word, kind="", rest=(), symbol=False) if word.symbol and is_machine(word) else word for word in said
    ]


def assign_roles(table: Table, layout: str, given: Mapping[str, str], notes: list[str]) -> list[str]:
    keys = column_keys(table)
    fixed = _corrections(table, keys, given)
    said = headings(table)
    roles = [word.kind for word in said]
    for column, role in fixed.items():
        roles[column] = role
    # An open role is '' or a kind that is no role; what is still open at the end is left out.
    guess = {"long": long_roles, "pairs": pair_roles}.get(layout, wide_roles)
    guess(table, said, roles, fixed)
    roles = [fixed.get(column, role if role in ROLES else "ignore") for column, role in enumerate(roles)]
    guessed = [column for column in range(len(roles)) if column not in fixed and layout != "pairs"]
    for column in guessed:
        word, role = said[column], roles[column]
        loose = _LOOSE.intersection(words(word.name)) or (word.rest and roles.count(role) == 1)
        unsure = word.kind != role or word.symbol or loose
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
        raise InputError(f"There is no column {listing(map(quoted, unknown))}; there are {listing(keys, 30)}.")
    return {known[key if key in known else key.casefold()]: role for key, role in given.items()}


def long_roles(table: Table, said: list[Heading], roles: list[str], fixed: dict[int, str]) -> None:
    if table.corner is None:
        wanted = [role for role in ("job", "machine", "time", "due", "weight", "release") if role not in roles]
        for column, role in zip([k for k, role in enumerate(roles) if not role], wanted, strict=False):
            roles[column] = role
        return
    by_content(table, said, roles, fixed)
    machines = sorted((k for k, role in enumerate(roles) if role == "machine"), key=lambda k: said[k].rank)
    for column in machines[1:]:  # "Operation" beside "Machine" numbers the route
        if column not in fixed and "step" not in roles and value_share(table.columns[column]) == 1:
            roles[column] = "step"
    for role in ("job", "machine", "time", "step", *FACTS):
        keep_best(role, said, roles, fixed)

    def fill(role: str, *kinds: str, numeric: bool | None = None) -> None:
        for kind in kinds:
            for column, cells in enumerate(table.columns):
                fits = numeric is None or (value_share(cells) >= NUMERIC) == numeric
                free = roles[column] == kind and column not in fixed and (said[column].name or not numeric)
                if role not in roles and free and fits:
                    roles[column] = role

    fill("job", "", numeric=False)
    fill("job", "index")
    fill("machine", "", numeric=False)
    fill("machine", "step")
    if len(roles) > 2 and roles[:2] == ["", ""]:  # numbered under letters: j, m, p
        roles[:2] = [role if role not in roles else "" for role in ("job", "machine")]
    if sum(not role and bool(word.name) for role, word in zip(roles, said, strict=True)) == 1:
        fill("time", "", numeric=True)


def pair_roles(table: Table, said: list[Heading], roles: list[str], fixed: dict[int, str]) -> None:
    free = [column for column in range(len(roles)) if fixed.get(column, "time") in ("time", "machine")]
    if len(free) % 2:
        roles[free.pop(0)] = "job"
    for place, column in enumerate(free):
        roles[column] = "time" if place % 2 else "machine"

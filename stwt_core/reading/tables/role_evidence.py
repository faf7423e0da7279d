"""What the cells say about a column's role, in any layout."""

from itertools import islice

from stwt_core.reading.cells.dates import moment
from stwt_core.reading.cells.quantities import CURRENCIES, is_absent, quantity
from stwt_core.reading.cells.vocabulary import Heading, words
from stwt_core.reading.tables.table import Row, Table, value_share

FACTS = ("due", "weight", "release")
# Below this share of numbers, an unknown column is text, and not times with bad cells.
NUMERIC = 1 / 3
_ENDS = frozenset(["date", "data", "end", "finish", "completion", "koniec"])


def keep_best(role: str, said: list[Heading], roles: list[str], fixed: dict[int, str]) -> None:
    """Of several columns that claim a role, one keeps it."""
    claims = [column for column, claimed in enumerate(roles) if claimed == role]
    claims.sort(key=lambda column: (column not in fixed, bool(said[column].rest), said[column].rank))
    for column in claims[1:]:
        roles[column] = "detail"


def first_cells(cells: Row) -> Row:
    return list(islice((cell for cell in cells if cell != "" and not is_absent(cell)), 20))


def _holds_dates(cells: Row) -> bool:
    first = first_cells(cells)
    return sum(moment(cell) is not None for cell in first) > len(first) / 2


def _holds_money(cells: Row) -> bool:
    first = [quantity(cell) for cell in first_cells(cells)]
    return sum(read is not None and read.unit in CURRENCIES.values() for read in first) > len(first) / 2


def by_content(table: Table, said: list[Heading], roles: list[str], fixed: dict[int, str]) -> None:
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
        elif roles[column] in FACTS and first_cells(cells) and not value_share(cells):
            # "Priority: high" is a remark, while words under "Due" are faults to report.
            if said[column].rest or said[column].symbol or said[column].name.casefold().startswith("prior"):
                roles[column] = "detail"
        elif roles[column] == "detail" and set(words(said[column].name)) <= _ENDS:
            dated += [column] if _holds_dates(cells) else []
    if len(dated) == 1 and "due" not in roles:
        roles[dated[0]] = "due"
    costs = [k for k, word in enumerate(said) if k not in fixed and words(word.name) in (("cost",), ("koszt",))]
    if costs and "due" in roles and "weight" not in roles and value_share(table.columns[costs[0]]):
        roles[costs[0]] = "weight"

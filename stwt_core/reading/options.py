"""What a user can say about a file in place of letting the reader guess."""

from collections.abc import Mapping
from dataclasses import dataclass

from stwt_core.model.errors import InputError
from stwt_core.model.workcalendar import TIME_UNITS, Calendar

LAYOUTS = {
    "long": "A row an operation",
    "wide": "A row a job, a column a machine",
    "transposed": "A row a machine, a column a job",
    "pairs": "A row a job, machine number and time in pairs",
    "benchmark": "A benchmark file: the numbers of jobs and machines, then the times",
}
ROLES = {
    "job": "Job name",
    "machine": "Machine name",
    "time": "Time on a machine",
    "due": "Due date",
    "weight": "Penalty when late",
    "release": "Release date",
    "step": "Machine's place in the line",
    "ignore": "Left out",
}
DECIMALS = {"point": "Decimal point: 1.5 and 1,000", "comma": "Decimal comma: 1,5 and 1.000"}
DATE_ORDERS = {"dmy": "Day first: 04/03/2027 is 4 March", "mdy": "Month first: 04/03/2027 is 3 April"}
SEPARATORS = {"tab": "\t", "semicolon": ";", "bar": "|", "comma": ",", "space": " "}


@dataclass(frozen=True)
class ReadOptions:
    """None means: find it out from the file.

    `instance` is a sheet or one of a file's instances, by name or counted from 1. `roles` maps a
    `Column.key` to one of `ROLES`.
    """

    instance: int | str | None = None
    layout: str | None = None
    header: bool | None = None
    roles: Mapping[str, str] | None = None
    machine_order: tuple[str, ...] | None = None
    decimal: str | None = None
    date_order: str | None = None
    encoding: str | None = None
    separator: str | None = None
    calendar: Calendar | None = None
    time_unit: str | None = None

    def __post_init__(self) -> None:
        checks = [
            ("layout", self.layout, tuple(LAYOUTS)),
            ("decimal mark", self.decimal, tuple(DECIMALS)),
            ("date order", self.date_order, tuple(DATE_ORDERS)),
            ("separator", self.separator, tuple(SEPARATORS)),
            ("time unit", self.time_unit, TIME_UNITS),
            *((f"role of '{key}'", role, tuple(ROLES)) for key, role in (self.roles or {}).items()),
        ]
        problems = [
            f"The {what} is '{value}'; use one of {', '.join(allowed)}."
            for what, value, allowed in checks
            if value is not None and value not in allowed
        ]
        if problems:
            raise InputError(*problems)

"""The arguments that name a plan and say how to read it."""

import argparse
import csv
import re
from dataclasses import replace

from stwt_core.model.errors import AmbiguousInputError, InputError
from stwt_core.model.generate import with_paper_due_dates
from stwt_core.model.workcalendar import TIME_UNITS, WEEKDAYS, Calendar, parse_date
from stwt_core.projects.sources import open_source
from stwt_core.reading.options import DATE_ORDERS, DECIMALS, LAYOUTS, ROLES, SEPARATORS, ReadOptions
from stwt_core.reading.plans import NO_DUE_DATES, Reading

_CONTROL = re.compile("[\x00-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069]")


def add_source_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("source", metavar="SOURCE", help="a file, a bundled example, or ta001 to ta120")
    add = parser.add_argument_group("reading the file", "Each is found from the file unless given.").add_argument
    add("--instance", metavar="K", help="a sheet, or an instance in a file of several: a name, or from 1")
    add("--layout", choices=LAYOUTS, help="a row an operation (long), a job (wide) or a machine (transposed)")
    add("--header", action=argparse.BooleanOptionalAction, help="whether the table has a header row")
    add("--role", action="append", metavar="COLUMN=ROLE", help=f"one of {', '.join(ROLES)}; may be repeated")
    add("--machine-order", metavar="A,B,...", help="the machines in the order of the line")
    add("--decimal", choices=DECIMALS, help="the decimal mark")
    add("--date-order", choices=DATE_ORDERS, help="day first or month first")
    add("--encoding", metavar="NAME", help="such as utf-8 or cp1250")
    add("--separator", choices=SEPARATORS, help="what stands between the cells")
    add = parser.add_argument_group("calendar", "Turns dates into working time.").add_argument
    add("--start-date", metavar="YYYY-MM-DD", help="the day on which work starts")
    add("--time-unit", choices=TIME_UNITS, help="the unit of the times (default: the file's, or days)")
    add("--workdays", metavar="DAYS", help="such as Mon-Sat or Mon,Wed,Fri (default: Mon-Fri)")
    add("--hours", metavar="FROM-TO", help="such as 6-22 or 7:30-15:30 (default: 8-16)")
    add("--holidays", metavar="DATE,...", help="days without work, as YYYY-MM-DD")
    add = parser.add_argument_group("generated due dates").add_argument
    add("--generate-due-dates", action="store_true", help="draw due dates by the paper's rule")
    add("--data-seed", type=int, default=0, metavar="N", help="the seed of those draws (default: 0)")
    add("--weight-range", default="1,10", metavar="LOW,HIGH", help="drawn penalties (default: 1,10)")


def read_source(args: argparse.Namespace) -> Reading:
    if not (weights := re.fullmatch(r"(\d{1,15}), ?(\d{1,15})", args.weight_range)):
        raise InputError(f"--weight-range is '{args.weight_range}'; give two whole numbers, such as 1,10.")
    weight_range = (int(weights[1]), int(weights[2]))
    options = ReadOptions(
        instance=args.instance,
        layout=args.layout,
        header=args.header,
        roles=dict(map(_role, args.role or ())),
        machine_order=tuple(items(args.machine_order)) or None,
        decimal=args.decimal,
        date_order=args.date_order,
        encoding=args.encoding,
        separator=args.separator,
        calendar=_calendar(args),
        time_unit=args.time_unit,
    )
    reading = open_source(args.source, options, seed=args.data_seed, weight_range=weight_range)
    if not args.generate_due_dates:
        return reading
    plan = with_paper_due_dates(reading.instance, seed=args.data_seed, weight_range=weight_range)
    instead = ", in place of the plan's own" if reading.instance.has_due_dates else ""
    note = f"Due dates were drawn by the paper's rule from seed {args.data_seed}{instead}."
    return replace(reading, instance=plan, notes=(*(old for old in reading.notes if old != NO_DUE_DATES), note))


def describe_error(error: InputError) -> str:
    """The message for a terminal. For a question, it names the flag that answers it."""
    lines = list(error.problems)
    if isinstance(error, AmbiguousInputError):
        flag = "--" + error.option.replace("_", "-")
        if error.option == "calendar":
            lines.append(
                "Give --start-date YYYY-MM-DD, and if need be --time-unit (days), --workdays (Mon-Fri), "
                "--hours (8-16) and --holidays."
            )
        else:
            lines += [f"  {flag} {value}   {meaning}" for value, meaning in error.choices.items()] or [f"Give {flag}."]
    return "\n".join(map(printable, lines))


def printable(text: str) -> str:
    """Text from a file with its control codes spelled out, so that a terminal does not obey them."""
    return _CONTROL.sub(lambda found: found[0].encode("unicode_escape").decode(), text)


def items(text: str | None) -> list[str]:
    """The parts of a comma-separated list; a name that holds a comma goes in double quotes."""
    rows = csv.reader((text or "").splitlines(), skipinitialspace=True)
    return [item.strip() for row in rows for item in row if item.strip()]


def _role(text: str) -> tuple[str, str]:
    column, _, role = text.rpartition("=")
    if not column:
        raise InputError(f"--role is '{text}'; write COLUMN=ROLE, such as Quantity=ignore.")
    return column.strip(), role.strip().lower()


def _calendar(args: argparse.Namespace) -> Calendar | None:
    if args.start_date is None:
        if given := [name for name in ("workdays", "hours", "holidays") if getattr(args, name)]:
            raise InputError(f"--{given[0]} needs --start-date too.")
        return None
    return Calendar(
        parse_date(args.start_date, "--start-date"),
        args.time_unit or "days",
        _workdays(args.workdays or "Mon-Fri"),
        _hours(args.hours or "8-16"),
        tuple(parse_date(day, "--holidays") for day in items(args.holidays)),
    )


def _workdays(text: str) -> tuple[int, ...]:
    days: list[int] = []
    for item in items(text):
        ends = [end.strip()[:3].title() for end in item.split("-")]
        if len(ends) > 2 or not set(ends) <= set(WEEKDAYS):
            raise InputError(f"--workdays has '{item}'; write days such as Mon-Fri or Mon,Wed,Sat.")
        first, last = WEEKDAYS.index(ends[0]), WEEKDAYS.index(ends[-1])
        days += [(first + step) % 7 for step in range((last - first) % 7 + 1)]
    return tuple(days)


def _hours(text: str) -> tuple[float, float]:
    clock = r" *(\d\d?(?:\.\d+)?)(?::([0-5]\d))? *"
    if not (found := re.fullmatch(f"{clock}[-,]{clock}", text)):
        raise InputError(f"--hours is '{text}'; write the opening and closing time, such as 8-16 or 7:30-15:30.")
    opens, opens_minutes, closes, closes_minutes = map(float, found.groups("0"))
    return opens + opens_minutes / 60, closes + closes_minutes / 60

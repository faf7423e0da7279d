"""The flag that says what a table of past work holds, and reading one by it."""

import argparse
from dataclasses import fields
from typing import Any

from stwt_core.cli.output import note
from stwt_core.model.errors import InputError
from stwt_core.model.history import Records
from stwt_core.model.instance import Instance
from stwt_core.projects.sources import records_at
from stwt_core.reading.notes import Caution
from stwt_core.reading.options import ReadOptions
from stwt_core.reading.record_columns import RecordColumns
from stwt_core.reading.records import DayLengthError

_KEYS = [each.name.replace("_", "-") for each in fields(RecordColumns)]


def add_records_argument(add: Any) -> None:
    """Declare `--records`."""
    hint = f"a column or unit of the records, such as planned=Estimate; the keys are {', '.join(_KEYS)}"
    add("--records", action="append", metavar="KEY=VALUE", help=hint)


def read_given_records(
    args: argparse.Namespace, source: str, options: ReadOptions = ReadOptions(), plan: Instance | None = None
) -> Records:
    """The records at `source`. The notes on them are printed."""
    try:
        records, notes = records_at(source, options, _columns(args.records or []), plan)
    except DayLengthError as error:
        raise InputError(*error.problems, "Give --records hours-a-day=8, or what it is.") from None
    for sentence in notes:
        note(sentence, is_warning=isinstance(sentence, Caution))
    return records


def _columns(given: list[str]) -> RecordColumns:
    values: dict[str, Any] = {}
    for text in given:
        key, equals, value = text.partition("=")
        if key not in _KEYS or not equals:
            raise InputError(f"--records is '{text}'; write KEY=VALUE with one of {', '.join(_KEYS)}.")
        values[key.replace("-", "_")] = value.strip()
    if "hours_a_day" in values:
        try:
            values["hours_a_day"] = float(values["hours_a_day"])
        except ValueError:
            raise InputError(f"--records has hours-a-day={values['hours_a_day']}, which is not a number.") from None
    return RecordColumns(**values)

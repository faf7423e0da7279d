"""`stwt inspect`: show how a plan was read."""

import argparse
import json
import math
import sys

from rich.console import Console
from rich.table import Table
from rich.text import Text

from stwt_core.cli.source import add_source_arguments, printable, read_source
from stwt_core.instance import Floats, Instance
from stwt_core.io.options import LAYOUTS, ROLES
from stwt_core.io.reading import Reading

_MOST_JOBS = 30
_MOST_MACHINES = 8


def register(commands: argparse._SubParsersAction) -> None:
    summary = "show how a plan was read, and every guess made on the way"
    parser = commands.add_parser("inspect", help=summary, description=summary.capitalize() + ".")
    add_source_arguments(parser)
    parser.add_argument("--json", action="store_true", help="print the whole plan as one JSON object")
    parser.set_defaults(run=run)


def run(args: argparse.Namespace) -> None:
    reading = read_source(args)
    if args.json:
        print(json.dumps(_as_json(reading), allow_nan=False))
    else:
        _show(reading)


def _as_json(reading: Reading) -> dict[str, object]:
    plan = reading.instance
    return {
        "jobs": plan.jobs,
        "machines": plan.machines,
        "times": _with_nulls(plan.times),
        "due": _with_nulls(plan.due),
        "weights": _with_nulls(plan.weights),
        "release": plan.release.tolist(),
        "time_unit": plan.time_unit or None,
        "currency": plan.currency or None,
        "layout": reading.layout or None,
        "choices": reading.choices,
        "notes": reading.notes,
    }


def _with_nulls(table: Floats) -> list[list[float | None]]:
    return [[None if math.isnan(value) else value for value in row] for row in table.tolist()]


def _text(text: str) -> Text:
    """Never markup, and never a sign that the terminal's encoding lacks."""
    encoding = sys.stdout.encoding or "utf-8"
    return Text(printable(text).encode(encoding, "backslashreplace").decode(encoding))


def _show(reading: Reading) -> None:
    plan, console = reading.instance, Console(highlight=False)
    unit = f", times in {plan.time_unit}" if plan.time_unit else ""
    console.print(_text(f"{plan.name}: {plan.n_jobs} jobs, {plan.n_machines} machines{unit}"), style="bold")
    if reading.layout in LAYOUTS:
        console.print(_text(f"Layout: {LAYOUTS[reading.layout].lower()}"))
    if reading.columns:
        columns = Table("Column", "Read as", "First cells")
        for column in reading.columns[:_MOST_JOBS]:
            columns.add_row(_text(column.key), ROLES[column.role], _text(" | ".join(column.sample[:3])))
        console.print(columns)
    console.print(_plan_table(plan))
    if plan.n_jobs > _MOST_JOBS or plan.n_machines > _MOST_MACHINES:
        console.print(f"At most {_MOST_JOBS} jobs and {_MOST_MACHINES} machines are shown; --json gives all.")
    for note in reading.notes:
        console.print(_text(f"Note: {note}"), soft_wrap=True)
    if reading.choices:
        console.print(_text(f"--instance takes: {', '.join(reading.choices)}"))
    if not plan.has_due_dates:
        console.print("--generate-due-dates draws due dates and penalties.")


def _plan_table(plan: Instance) -> Table:
    table = Table(caption="Times; the due date and penalty are those of the last operation.")
    table.add_column("Job", overflow="fold")
    has_release = bool(plan.release.any())
    for name in (*plan.machines[:_MOST_MACHINES], *["Release"] * has_release, "Due", "Penalty"):
        table.add_column(_text(name), justify="right", overflow="fold")
    for job, last in enumerate(plan.last_machine[:_MOST_JOBS]):
        release = [plan.release[job]] * has_release
        values = (*plan.times[job, :_MOST_MACHINES], *release, plan.due[job, last], plan.weights[job, last])
        table.add_row(
            _text(plan.jobs[job]), *("-" if math.isnan(value) else f"{value:.8g}" for value in values)
        )
    return table

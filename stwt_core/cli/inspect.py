"""`stwt inspect`: show how a plan was read."""

import argparse
import math

from stwt_core.cli.output import print_json, print_rows, say
from stwt_core.cli.source import add_source_arguments, read_source
from stwt_core.model.instance import Instance
from stwt_core.reading.options import LAYOUTS, ROLES
from stwt_core.reading.plans import Reading

_MOST_JOBS = 30
_MOST_MACHINES = 8


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_source_arguments(parser)
    parser.add_argument("--json", action="store_true", help="print the whole plan as one JSON object")


def run(args: argparse.Namespace) -> None:
    reading = read_source(args)
    if args.json:
        print_json(_as_json(reading))
    else:
        _show(reading)


def _as_json(reading: Reading) -> dict[str, object]:
    plan = reading.instance
    return {
        **{key: getattr(plan, key) for key in ("jobs", "machines", *plan.arrays())},
        "time_unit": plan.time_unit or None,
        "currency": plan.currency or None,
        "layout": reading.layout or None,
        "choices": reading.choices,
        "notes": reading.notes,
    }


def _show(reading: Reading) -> None:
    plan = reading.instance
    unit = f", times in {plan.time_unit}" if plan.time_unit else ""
    say(f"{plan.name}: {plan.n_jobs} jobs, {plan.n_machines} machines{unit}")
    if reading.layout in LAYOUTS:
        say(f"Layout: {LAYOUTS[reading.layout].lower()}")
    if columns := reading.columns[:_MOST_JOBS]:
        rows = [(column.key, ROLES[column.role], " | ".join(column.sample[:3])) for column in columns]
        print_rows(("Column", "Read as", "First cells"), rows)
    _print_plan(plan)
    say("The due date and penalty shown are those of the last operation.")
    if plan.n_jobs > _MOST_JOBS or plan.n_machines > _MOST_MACHINES:
        say(f"At most {_MOST_JOBS} jobs and {_MOST_MACHINES} machines are shown; --json gives all.")
    for note in reading.notes:
        say(f"Note: {note}")
    if reading.choices:
        say(f"--instance takes: {', '.join(reading.choices)}")
    if not plan.has_due_dates:
        say("--generate-due-dates draws due dates and penalties.")


def _print_plan(plan: Instance) -> None:
    has_release, rows = bool(plan.release.any()), []
    for job, last in enumerate(plan.last_machine[:_MOST_JOBS]):
        release = [plan.release[job]] * has_release
        values = (*plan.times[job, :_MOST_MACHINES], *release, plan.due[job, last], plan.weights[job, last])
        rows.append([plan.jobs[job], *("-" if math.isnan(value) else f"{value:.8g}" for value in values)])
    print_rows(("Job", *plan.machines[:_MOST_MACHINES], *["Release"] * has_release, "Due", "Penalty"), rows)

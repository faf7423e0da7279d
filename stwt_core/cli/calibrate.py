"""`stwt calibrate`: what records of planned and actual times say about the spread."""

import argparse

from stwt_core.analysis.calibration import LEVELS, calibrate
from stwt_core.cli.output import print_json, print_table, say
from stwt_core.cli.records import add_records_argument, read_given_records
from stwt_core.model.uncertainty import Uncertainty
from stwt_core.reading.options import DECIMALS, ReadOptions
from stwt_core.reporting.calibration import back_test_note, back_test_table, calibration_verdict


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """Declare the flags."""
    parser.add_argument(
        "file", metavar="FILE", help="a table with planned and actual, and perhaps stage and project; or a project file"
    )
    parser.add_argument("--alpha", type=float, default=0.2, help="the normal spread to test beside it (default: 0.2)")
    add_records_argument(parser.add_argument)
    parser.add_argument("--decimal", choices=DECIMALS, help="the decimal mark")
    parser.add_argument("--encoding", metavar="NAME", help="such as utf-8 or cp1250")
    parser.add_argument("--json", action="store_true", help="print one JSON object")


def run(args: argparse.Namespace) -> None:
    """Learn from the records, and print how well their promises would have held."""
    records = read_given_records(args, args.file, ReadOptions(decimal=args.decimal, encoding=args.encoding))
    found = calibrate(records, Uncertainty(alpha=args.alpha).alpha)
    if not args.json:
        say(calibration_verdict(found))
        if found.tested:
            print_table(back_test_table(found))
        say(back_test_note(found))
        return
    held = {
        name: dict(zip(("learned", "alpha"), rows, strict=True))
        for name, rows in (("tasks", found.tasks), ("totals", found.totals))
    }
    print_json(
        {
            "verdict": calibration_verdict(found),
            "records": len(records),
            "bias": records.actual.sum() / records.planned.sum(),
            "on_plan": (records.ratios == 1).mean(),
            "correlation": found.history.correlation,
            "stages": [name for name, _ in found.history.stages],
            "levels": LEVELS,
            **held,
        }
    )

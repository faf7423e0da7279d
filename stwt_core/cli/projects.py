"""`stwt projects`: the saved projects on this machine, for its owner."""

import argparse
from datetime import datetime

from stwt_core.cli.output import note, print_rows, say
from stwt_core.projects.database import Database


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--backup", metavar="FILE", help="write a copy of the database, even while a server runs")


def run(args: argparse.Namespace) -> None:
    database = Database()
    if args.backup:
        database.back_up(args.backup)
        note(f"Wrote {args.backup}")
        return
    say(f"Projects are kept in {database.path}")
    rows = [
        (name, f"{datetime.fromtimestamp(at):%Y-%m-%d %H:%M}", f"/week?project={key}")
        for key, name, at in database.listed(None)
    ]
    print_rows(("Project", "Last saved", "Link, after the server's address"), rows)

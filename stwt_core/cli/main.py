"""The `stwt` command: one subcommand a module, each with `register(commands)`."""

import argparse
import sys
from collections.abc import Sequence

from stwt_core.cli import inspect
from stwt_core.cli.source import describe_error
from stwt_core.errors import InputError


def main(arguments: Sequence[str] | None = None) -> int:
    parser = argparse.ArgumentParser(prog="stwt")
    commands = parser.add_subparsers(required=True, metavar="COMMAND")
    inspect.register(commands)
    parsed = parser.parse_args(arguments)
    try:
        parsed.run(parsed)
    except InputError as error:
        print(f"stwt: {describe_error(error)}", file=sys.stderr)
        return 2
    return 0

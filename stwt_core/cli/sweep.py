"""`stwt sweep`: the result against one parameter."""

import argparse
from dataclasses import replace

from stwt_core.analysis.sweeps import PARAMETERS, SweepRow, sweep
from stwt_core.cli import settings
from stwt_core.cli.output import note, print_json, print_table, say
from stwt_core.cli.source import items
from stwt_core.model.instance import Instance
from stwt_core.reporting.tables import sweep_table
from stwt_core.reporting.verdicts import sweep_verdict


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """Declare the flags."""
    settings.add_model_arguments(parser)
    add = parser.add_argument_group("sweep").add_argument
    add("--parameter", required=True, choices=PARAMETERS, help="what to vary; weight is a multiplier")
    add("--values", required=True, metavar="X,Y,...", help="such as 0,0.1,0.3")
    add("--machine", metavar="NAME", help="the machine whose penalties weight multiplies (default: all)")
    add("--hold", action="store_true", help="keep the orders found at the given settings, not solving anew")
    add("--copies", type=int, default=0, metavar="K", help="measure stability too, on this many copies")
    settings.add_search_arguments(parser, several=True)
    settings.add_run_arguments(parser, cluster=True)


def run(args: argparse.Namespace) -> None:
    """Print each algorithm's result at each of `--values`."""
    given, parameter = settings.read_settings(args), PARAMETERS[args.parameter]
    values = [settings.parse_number(value, "--values") for value in items(args.values)]
    uncertainty = given.uncertainty
    if args.uncertainty is None and not parameter.plays_a_part_in(uncertainty):
        uncertainty = replace(uncertainty, kind=parameter.cases[0])
        note(f"The uncertainty is {uncertainty.kind}, in which {args.parameter} plays a part.")
    with settings.running(args) as run:
        rows = sweep(
            given.plan,
            args.parameter,
            values,
            uncertainty,
            given.options,
            algorithms=settings.read_algorithms(args),
            hold=args.hold,
            machine=args.machine,
            scenarios=given.scenarios,
            copies=args.copies,
            run=run,
        )
    if args.json:
        listed = [_as_json(row, given.plan) for row in rows]
        print_json({"parameter": args.parameter, "uncertainty": uncertainty.kind, "rows": listed})
        return
    say(sweep_verdict(rows, parameter.label, given.plan))
    print_table(sweep_table(rows, given.plan))


def _as_json(row: SweepRow, plan: Instance) -> dict[str, object]:
    return {
        "value": row.value,
        "algorithm": row.algorithm,
        "order": plan.names(row.order),
        "cost": row.cost,
        "expected_cost": row.expected_cost.value,
        "expected_cost_interval": row.expected_cost[1:],
        "objective": row.objective.value,
        "objective_interval": row.objective[1:],
        "stability": row.stability and row.stability.value,
    }

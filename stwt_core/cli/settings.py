"""The flags that the solving commands share, and the objects made from them."""

import argparse
import signal
import sys
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from typing import Any

from rich.console import Console
from rich.progress import BarColumn, Progress, TaskProgressColumn, TextColumn

from stwt_core.analysis.replanning import carried_order
from stwt_core.cli.output import note
from stwt_core.cli.records import add_records_argument, read_given_records
from stwt_core.cli.source import add_source_arguments, items, read_source
from stwt_core.model.errors import InputError
from stwt_core.model.history import History, Records, at_stages, learn
from stwt_core.model.instance import Instance, Order
from stwt_core.model.progress_notes import progress_notes
from stwt_core.model.stage_names import matched_stages
from stwt_core.model.uncertainty import KINDS, Uncertainty, paper_lambda, spreads_in_use
from stwt_core.projects.project import Project
from stwt_core.reporting.calibration import stage_notes
from stwt_core.reporting.wording import unused_spreads
from stwt_core.runtime.running import Run
from stwt_core.runtime.store import Store
from stwt_core.search.algorithms import ALGORITHMS
from stwt_core.search.options import SearchOptions

_SECONDS_BETWEEN_LINES = 5


@dataclass(frozen=True)
class Settings:
    """What the flags, the project file and the defaults come to together."""

    plan: Instance
    uncertainty: Uncertainty
    options: SearchOptions
    scenarios: int | None
    project: Project

    @property
    def order(self) -> Order | None:
        """The project's published sequence, or else its chosen one."""
        names = self.project.published.order if self.project.published else self.project.order
        return names and carried_order(self.plan, names, self.uncertainty)  # type: ignore[return-value]


def add_model_arguments(parser: argparse.ArgumentParser) -> None:
    """Declare the flags for the plan and its uncertainty, which `read_settings` reads."""
    add_source_arguments(parser)
    parser.add_argument("--freeze", metavar="A,B,...", help="jobs that have started: they stay first, in this order")
    add = parser.add_argument_group("uncertainty").add_argument
    add("--uncertainty", choices=KINDS, help="what is random, and how (default: normal-times)")
    add("--alpha", type=float, help="a duration's standard deviation as a share of it (default: 0.2)")
    add("--c", type=float, help="a due date's standard deviation as a share of it (default: 0.1)")
    add("--lambda", dest="lam", metavar="RATE", help="the Erlang rate, or 'paper' for its rule (default: 1)")
    add(
        "--history", metavar="FILE", help="records of planned and actual times; the plan's own finished work counts too"
    )
    add_records_argument(add)
    add(
        "--scale",
        type=float,
        metavar="FACTOR",
        help="a multiplier of the spread in three-point and history (default: 1)",
    )
    add("--triangular", action="store_true", default=None, help="three-point is triangular, not Beta-PERT")
    add("--correlation", type=float, metavar="SHARE", help="how far delays strike together, from 0 to 1 (default: 0)")
    add("--due-dates-too", action="store_true", default=None, help="due dates vary by --c beside the durations")
    add("--beta", type=float, help="the weight of W2's risk term (default: 0.1)")
    add("--w2-variance", action="store_true", default=None, help="W2 adds the variance, not the deviation")
    add("--scenarios", type=int, metavar="N", help="scenarios to simulate (default: 10,000; fewer if large)")


def add_search_arguments(parser: argparse.ArgumentParser, *, several: bool) -> None:
    """Declare the flags of a search. `several` says whether more than one algorithm may be named."""
    add = parser.add_argument_group("search").add_argument
    default = "several with commas or by repeating; default: all" if several else "default: robust"
    add("--algorithm", action="append", metavar="NAME", help=f"{', '.join(ALGORITHMS)} ({default})")
    add("--iterations", type=int, metavar="N", help="a repeatable budget for each search")
    add("--time-limit", type=float, metavar="SECONDS", help="a time limit for each search")
    add("--effort", type=float, metavar="FACTOR", help="a multiplier of the default budget")
    add("--tabu-length", type=int, metavar="N", help="iterations for which a moved job rests (default: ⌈√n⌉)")
    add(
        "--cvar",
        type=float,
        nargs="?",
        const=0.1,
        metavar="SHARE",
        help="aim at this share of worst outcomes (0.1)",
    )


def add_run_arguments(parser: argparse.ArgumentParser, *, cluster: bool = False) -> None:
    """Declare the flags that `running` reads, with `--seed` and `--json`."""
    add = parser.add_argument_group("running").add_argument
    add("--seed", type=int, metavar="N", help="the seed of searches and scenarios (default: 0)")
    add("--threads", type=int, metavar="N", help="default: all cores")
    add("--no-cache", action="store_true", help="neither read nor store results")
    add("--json", action="store_true", help="print one JSON object")
    if cluster:
        add("--scheduler", metavar="ADDRESS", help="run on this Dask cluster, such as tcp://127.0.0.1:8786")


def read_settings(args: argparse.Namespace) -> Settings:
    """A flag goes before a project file's setting, and that before the default."""
    reading = read_source(args)
    for sentence in reading.notes:
        note(sentence, is_warning=sentence in reading.warnings)
    for sentence in progress_notes(reading.instance):
        if sentence not in reading.notes:
            note(sentence, is_warning=True)
    plan = reading.instance if args.freeze is None else reading.instance.replace(frozen=items(args.freeze))
    saved = getattr(reading, "project", None) or Project(plan)
    changes = _given(args, "alpha", "c", "beta", "w2_variance", "scale", "triangular", "correlation", "due_dates_too")
    if args.lam is not None:
        changes["lam"] = paper_lambda(plan) if args.lam == "paper" else parse_number(args.lam, "--lambda")
    kind = args.uncertainty or ("history" if args.history else saved.uncertainty.kind)
    if kind == "history" and (args.history or saved.uncertainty.history is None):
        changes["history"] = _learned(args, plan)
    uncertainty = replace(saved.uncertainty, kind=kind, **changes)
    _note_unused(args, uncertainty, plan)
    scenarios = saved.scenarios if args.scenarios is None else args.scenarios
    return Settings(plan, uncertainty, read_options(args, saved.options), scenarios, saved)


def _learned(args: argparse.Namespace, plan: Instance) -> History:
    records = Records.finished_in(plan)
    if not args.history:
        note("No --history was given, so only the plan's finished work counts.")
        return learn(records)
    past = read_given_records(args, args.history, plan=plan)
    matches = matched_stages(past.stages.tolist(), plan.machines)
    records = at_stages(past, matches) + records
    for sentence in stage_notes(records, matches, plan):
        note(sentence)
    return learn(records)


def _note_unused(args: argparse.Namespace, uncertainty: Uncertainty, plan: Instance) -> None:
    kind, used = uncertainty.kind, set(spreads_in_use(uncertainty))
    if uncertainty.case.random_times:
        used.add("due_dates_too")
    used |= {"three-point": {"triangular"}, "history": {"history"}}.get(kind, set())
    if args.records and not args.history:
        note("--records plays no part without --history.")
    for field in _given(args, "alpha", "c", "lam", "scale", "triangular", "history", "due_dates_too").keys() - used:
        note(f"--{'lambda' if field == 'lam' else field.replace('_', '-')} plays no part in {kind}; see --uncertainty.")
    for sentence in unused_spreads(uncertainty, plan):
        note(sentence)


def read_options(args: argparse.Namespace, saved: SearchOptions = SearchOptions()) -> SearchOptions:
    """The `saved` options, with those given as flags in their place."""
    return replace(saved, **_given(args, "seed", "iterations", "time_limit", "effort", "tabu_length", "cvar"))


def read_algorithms(args: argparse.Namespace) -> list[str]:
    """The names given, not yet checked, or else all."""
    return [name for given in args.algorithm or () for name in items(given)] or list(ALGORITHMS)


def parse_number(text: str, flag: str) -> float:
    """`text` as a number, or an `InputError` that names the `flag`."""
    try:
        return float(text)
    except ValueError:
        raise InputError(f"{flag} has '{text}', which is not a number.") from None


def _given(args: argparse.Namespace, *names: str) -> dict[str, Any]:
    return {name: value for name in names if (value := getattr(args, name, None)) is not None}


@contextmanager
def running(args: argparse.Namespace, *, stoppable: bool = False) -> Iterator[Run]:
    """A run with progress on stderr. If `stoppable`, the first Ctrl-C asks for the best so far."""
    store = None if args.no_cache else Store()
    with _progress() as progress:
        # One request serves a command's every step, so that no long simulation follows a stopped search.
        request = vars(args).setdefault("stop_request", threading.Event())
        run = Run(args.threads, progress, request, store, getattr(args, "scheduler", None))
        if not stoppable or threading.current_thread() is not threading.main_thread():
            yield run
            return

        def stop(*_: object) -> None:
            run.stop.set()
            signal.signal(signal.SIGINT, usual)

        usual = signal.signal(signal.SIGINT, stop)
        try:
            yield run
        finally:
            signal.signal(signal.SIGINT, usual)
    if run.stop.is_set():
        note("Stopped early: this is the best found so far.")


@contextmanager
def _progress() -> Iterator[Callable[[float, str], None]]:
    if sys.stderr.isatty():
        columns = BarColumn(), TaskProgressColumn(), TextColumn("{task.description}", markup=False)
        with Progress(*columns, console=Console(stderr=True), transient=True, redirect_stdout=False) as bar:
            task = bar.add_task("", total=1)
            yield lambda fraction, text: bar.update(task, completed=fraction, description=text)
        return
    next_line = time.monotonic() + 1

    def print_line(fraction: float, text: str) -> None:
        nonlocal next_line
        if time.monotonic() >= next_line:
            next_line = time.monotonic() + _SECONDS_BETWEEN_LINES
            print(f"{fraction:4.0%} {text}", file=sys.stderr, flush=True)

    yield print_line

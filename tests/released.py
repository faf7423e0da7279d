"""What users can rely on, read from whichever STWT is on the path.

Each `fixtures/release_*.json` is this file's output, run by `python -P` with that release on PYTHONPATH.
"""

import argparse
import contextlib
import dataclasses
import inspect
import io
import json
import tempfile
from pathlib import Path
from unittest import mock

import numpy as np

import stwt_core as stwt
from stwt_core.cli.main import COMMANDS, main

QUICK = "--scenarios 50 --iterations 2 --json"
JSON_LINES = {
    "inspect": "inspect road --json",
    "evaluate": "evaluate road --scenarios 50 --json",
    "solve": f"solve road --algorithm tabu {QUICK}",
    "compare": f"compare road --algorithm neh,tabu {QUICK}",
    "stability": "stability road --algorithm neh --copies 3 --iterations 2 --json",
    "sweep": f"sweep road --parameter alpha --values 0.1 --algorithm neh {QUICK}",
    "reproduce": "reproduce --instances ta001 --uncertainty normal-due --copies 2 --iterations 2 --json "
    "--algorithm neh,tabu",
    "inspect a line": "inspect coating --json",
    "evaluate in progress": "evaluate project.json --scenarios 50 --json",
    "solve with a proof": f"solve plan.csv --algorithm neh --prove 5 {QUICK}",
    "compare with a proof": f"compare plan.csv --algorithm neh,tabu --prove 5 {QUICK}",
    "quote": "quote road --add new.csv --scenarios 50 --json",
    "replan": "replan road --scenarios 50 --json",
    "calibrate": "calibrate records.csv --json",
    "remedies": "remedies plan.csv --scenarios 50 --effort 0.05 --json",
}
PROJECT_FILE = Path(__file__).resolve().parent / "fixtures" / "project_1.1.0.json"
PLANS = ("ta001", "ta012", "ta023", "road", "workshop", "awkward")
CASES = ("normal-times", "normal-due", "erlang-times", "erlang-due")


def parameters(function):
    """Each parameter's name, kind, and whether it has a default."""
    listed = inspect.signature(function).parameters.values()
    return [[each.name, each.kind.name, each.default is not each.empty] for each in listed]


def members(kind):
    """A class's own public members: a method's parameters, or None for a field or property."""
    found = dict.fromkeys(getattr(kind, "_fields", ()))
    if dataclasses.is_dataclass(kind):
        found |= dict.fromkeys(field.name for field in dataclasses.fields(kind))
    for base in reversed(kind.__mro__):
        if base.__module__.startswith("stwt_core"):
            for name in vars(base):
                member = getattr(kind, name, None)
                if name == "__init__" or not name.startswith("_"):
                    found[name] = parameters(member) if inspect.isroutine(member) and callable(member) else None
    if hasattr(kind, "_fields"):
        found["__new__"] = parameters(kind)
    return {name: each for name, each in found.items() if name.startswith("__") or not name.startswith("_")}


def public_names():
    found = {}
    for name in stwt.__all__:
        thing = getattr(stwt, name)
        found[name] = parameters(thing) if inspect.isfunction(thing) else None
        if inspect.isclass(thing):
            found |= {f"{name}.{member}": each for member, each in members(thing).items()}
    return found


def flags(command):
    """By flag: how many values it takes, its choices, and whether it must be given."""
    parse = mock.patch.object(argparse.ArgumentParser, "parse_args", autospec=True, side_effect=SystemExit)
    with parse as parsing, contextlib.suppress(SystemExit):
        main([command])
    top = parsing.call_args.args[0]
    return {
        flag: {"values": action.nargs, "choices": list(action.choices or ()), "required": action.required}
        for action in top._subparsers._group_actions[0].choices[command]._actions
        for flag in action.option_strings or [action.dest]
    }


def write_inputs():
    """The files that `JSON_LINES` name."""
    machines = stwt.load("road").machines
    Path("new.csv").write_text(f"job,{','.join(machines)},due,weight\nNew,{'9,' * len(machines)}2027-03-30,99999\n")
    Path("plan.csv").write_text("job,Cut,Weld,due,weight\nA,2,4,7,1\nB,1,2,4,2\n")
    Path("records.csv").write_text("planned,actual\n" + "4,4\n4,6\n" * 40)
    Path("project.json").write_bytes(PROJECT_FILE.read_bytes())


def json_keys(command):
    """The path of every key, such as "rows/[]/cost"."""

    def paths(value, above):
        if isinstance(value, dict):
            for key, each in value.items():
                yield above + key
                yield from paths(each, f"{above}{key}/")
        elif isinstance(value, list):
            for each in value:
                yield from paths(each, f"{above}[]/")

    with tempfile.TemporaryDirectory() as folder, contextlib.chdir(folder):
        write_inputs()
        with contextlib.redirect_stdout(io.StringIO()) as printed:
            main(JSON_LINES[command].split())
    return sorted(set(paths(json.loads(printed.getvalue()), "")))


def page_urls():
    """The file behind each URL."""
    from pages.components import navigation

    with mock.patch.object(navigation, "st") as streamlit:
        streamlit.session_state = {}
        navigation.navigation()
    calls = streamlit.Page.call_args_list
    return {"" if call.kwargs.get("default") else call.kwargs["url_path"]: call.args[0].name for call in calls}


def query_parameters():
    """Each with its default, which a link leaves out."""
    try:
        from pages.components.tab.settings import SETTINGS, as_text
    except ModuleNotFoundError:  # up to release 1.1.0
        from pages.components.settings import SETTINGS, as_text

    return {name: as_text(each.default) for name, each in SETTINGS.items()}


def plan_named(name):
    if name != "awkward":
        return stwt.load(name)
    # Skipped stages, times of 0, decimals, dates already past, release times and a frozen job.
    cell = np.arange(36).reshape(9, 4) ** 2 * 37 % 101
    times = np.where(cell % 7 == 3, np.nan, cell % 9 / 10)
    due = np.where(np.isnan(times) | (cell % 5 == 0), np.nan, (cell % 47 - 2) / 10)
    return stwt.Instance(times, due, cell % 8 / 2, release=cell[:, 1] % 4 / 5, frozen=[4])


def paper_orders(name):
    plan, found = plan_named(name), {}
    runs = [(algorithm, CASES[0]) for algorithm in ("neh", "neh-makespan", "tabu")]
    for algorithm, case in runs + [(algorithm, case) for algorithm in ("tabu-w1", "tabu-w2") for case in CASES]:
        solution = stwt.solve(plan, algorithm, stwt.Uncertainty(case), stwt.SearchOptions(iterations=12))
        found[f"{algorithm} {case}"] = {"order": list(solution.order), "cost": solution.cost}
    return found


if __name__ == "__main__":
    record = {
        "names": public_names(),
        "flags": {command: flags(command) for command in COMMANDS},
        "json": {command: json_keys(command) for command in JSON_LINES},
        "pages": page_urls(),
        "query": query_parameters(),
        "orders": {name: paper_orders(name) for name in PLANS},
    }
    parts = (
        f'"{part}": {{\n' + ",\n".join(f"  {json.dumps(key)}: {json.dumps(each)}" for key, each in entries.items())
        for part, entries in record.items()
    )
    print("{" + "\n},\n".join(parts) + "\n}}")

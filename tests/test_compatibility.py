"""Each release's interface, files, and orders from the paper's algorithms. Things may be added, but none may go."""

import json
import shutil
from dataclasses import fields
from pathlib import Path

import pytest

from pages.components.state.workspace import Workspace
from stwt_core import Project
from stwt_core.projects.database import Database
from stwt_core.projects.versions import read_version
from tests import released, released_files

FIXTURES = Path(__file__).parent / "fixtures"
RELEASES = {
    version: json.loads((FIXTURES / f"release_{version}.json").read_text(encoding="utf-8"))
    for version in ("1.0.0", "1.1.0", "1.2.0")
}


def entries_of(part):
    """The names under `part` in any release."""
    return list(dict.fromkeys(name for release in RELEASES.values() for name in release[part]))


def records_of(part, name):
    """What the releases that had it recorded."""
    return [release[part][name] for release in RELEASES.values() if name in release[part]]


def takes_old_calls(old, new):
    """Whether every call that fitted the parameters `old` fits `new` in the same way."""
    now = {name: (place, kind, optional) for place, (name, kind, optional) in enumerate(new)}
    for place, (name, kind, optional) in enumerate(old):
        if name not in now:
            return False
        new_place, new_kind, still_optional = now.pop(name)
        if new_kind not in (kind, "POSITIONAL_OR_KEYWORD") or (optional and not still_optional):
            return False
        if kind.startswith("POSITIONAL") and new_place != place:
            return False
    return all(optional or kind.startswith("VAR") for _, kind, optional in now.values())


@pytest.mark.parametrize(
    ("function", "fits"),
    [
        (lambda a, b=1, new=2, *, other=3, c=1: 0, True),
        (lambda a, b=1, c=1: 0, True),
        (lambda a, new=2, b=1, *, c=1: 0, False),
        (lambda a, b, *, c=1: 0, False),
        (lambda a, *, b=1, c=1: 0, False),
        (lambda a, b=1, *, c=1, new: 0, False),
        (lambda a, b=1, *, renamed=1: 0, False),
    ],
)
def test_a_break_is_told_from_an_addition(function, fits):
    assert takes_old_calls(released.parameters(lambda a, b=1, *, c=1: 0), released.parameters(function)) == fits


@pytest.mark.parametrize("version", RELEASES)
def test_public_names_and_their_parameters_stay(version):
    names, now = RELEASES[version]["names"], released.public_names()
    assert [name for name in names if name not in now] == []
    for name, old in names.items():
        if old is None:
            assert now[name] is None, f"{name} has become a method"
        else:
            assert now[name] is not None, f"{name} can no longer be called"
            assert takes_old_calls(old, now[name]), name


@pytest.mark.parametrize("command", entries_of("flags"))
def test_flags_stay(command):
    now = released.flags(command)
    for old in records_of("flags", command):
        assert [flag for flag in old if flag not in now] == []
        assert [flag for flag in now if now[flag]["required"] and not old.get(flag, {}).get("required")] == []
        for flag, was in old.items():
            assert (now[flag]["values"] == 0) == (was["values"] == 0), flag
            assert not now[flag]["choices"] or set(was["choices"]) <= set(now[flag]["choices"]), flag


@pytest.mark.parametrize("line", entries_of("json"))
def test_json_keys_stay(line):
    assert set().union(*records_of("json", line)) - set(released.json_keys(line)) == set()


@pytest.mark.parametrize("version", RELEASES)
def test_every_command_that_prints_json_is_recorded(version):
    release = RELEASES[version]
    assert {command for command, flags in release["flags"].items() if "--json" in flags} <= set(release["json"])


@pytest.mark.parametrize("version", RELEASES)
def test_page_urls_and_their_parameters_stay(version):
    release, now = RELEASES[version], released.query_parameters()
    if version == "1.0.0":  # it opened on another plan. That its links still mean `road` has a test of its own
        now["plan"] = "road"
    if version == "1.1.0":  # it opened on another plan too, but each of its links with a setting names the plan
        now["plan"] = "housing"
    if version == "1.2.0":  # likewise
        now["plan"] = "site"
    assert release["pages"].items() <= released.page_urls().items()
    assert release["query"].items() <= now.items()


@pytest.mark.parametrize("plan", entries_of("orders"))
def test_the_papers_algorithms_keep_their_orders(plan):
    now = released.paper_orders(plan)
    for runs in records_of("orders", plan):
        for run, was in runs.items():
            assert now[run] == {"order": was["order"], "cost": pytest.approx(was["cost"], rel=1e-12)}, run


def content(project):
    return json.loads(project.to_bytes())


def test_a_released_project_file_opens_whole():
    data, wanted = released.PROJECT_FILE.read_bytes(), released_files.whole_project()
    assert json.loads(data)["version"] == 2
    opened = Project.from_bytes(data)
    assert (opened.plan.digest, content(opened)) == (wanted.plan.digest, content(wanted))
    for part in fields(Project):
        assert part.name == "instance" or getattr(opened, part.name) == getattr(wanted, part.name), part.name


@pytest.mark.parametrize("name", ["Paint shop", "Site"])
def test_a_released_database_opens_whole_and_takes_new_versions(name, tmp_path):
    database = Database(shutil.copy(FIXTURES / "projects_1.1.0.sqlite", tmp_path))
    keys = {each.name: each.key for each in database.listed(released_files.BROWSER)}
    histories = released_files.histories()
    assert keys.keys() == histories.keys()
    key, history = keys[name], histories[name]
    found = [(each.what, content(read_version(database, key, each.number))) for each in database.versions(key)]
    assert found[::-1] == [(what, content(project)) for what, project in history]

    tab = Workspace(database=database)
    tab.open(key)
    tab.save()
    assert (tab.notices, database.head(key)) == ([], len(history))
    tab.undo()
    assert (content(tab.draft.project), database.head(key)) == (content(history[-2][1]), len(history) + 1)


def test_a_shop_saved_in_version_3_opens_with_its_baseline():
    data = (FIXTURES / "project_1.2.0.json").read_bytes()
    opened = Project.from_bytes(data)
    assert json.loads(data)["version"] == 3
    assert opened.instance.routes[:, :, 0].tolist() == [[0, 1], [1, 0]]
    ends = [(each.job, each.machine, each.end) for each in opened.published.baseline]
    assert ends == [("Gate", "Saw", 2), ("Rail", "Saw", 6), ("Rail", "Drill", 1), ("Gate", "Drill", 5)]

"""Release 1.0.0's interface, and its orders from the paper's algorithms. Things may be added, but none may go."""

import json
from pathlib import Path

import pytest

from tests import released

RELEASE = json.loads((Path(__file__).parent / "fixtures" / "release_1.0.0.json").read_text(encoding="utf-8"))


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


def test_public_names_and_their_parameters_stay():
    now = released.public_names()
    assert [name for name in RELEASE["names"] if name not in now] == []
    for name, old in RELEASE["names"].items():
        if old is None:
            assert now[name] is None, f"{name} has become a method"
        else:
            assert now[name] is not None, f"{name} can no longer be called"
            assert takes_old_calls(old, now[name]), name


@pytest.mark.parametrize("command", RELEASE["flags"])
def test_flags_stay(command):
    old, now = RELEASE["flags"][command], released.flags(command)
    assert [flag for flag in old if flag not in now] == []
    assert [flag for flag in now if now[flag]["required"] and not old.get(flag, {}).get("required")] == []
    for flag, was in old.items():
        assert (now[flag]["values"] == 0) == (was["values"] == 0), flag
        assert not now[flag]["choices"] or set(was["choices"]) <= set(now[flag]["choices"]), flag


@pytest.mark.parametrize("command", RELEASE["json"])
def test_json_keys_stay(command):
    assert set(RELEASE["json"][command]) - set(released.json_keys(command)) == set()


def test_page_urls_and_their_parameters_stay():
    assert RELEASE["pages"].items() <= released.page_urls().items()
    # The dashboard opens on another plan now. That a link without one still means `road` has a test of its own.
    assert RELEASE["query"].items() <= (released.query_parameters() | {"plan": "road"}).items()


@pytest.mark.parametrize("plan", RELEASE["orders"])
def test_the_papers_algorithms_keep_their_orders(plan):
    now = released.paper_orders(plan)
    for run, was in RELEASE["orders"][plan].items():
        assert now[run] == {"order": was["order"], "cost": pytest.approx(was["cost"], rel=1e-12)}, run

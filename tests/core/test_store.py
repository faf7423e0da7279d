"""Whatever goes wrong with the store costs only a recomputation."""

import errno
import os
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np
import pytest

from stwt_core import Run, SearchOptions, Store, Uncertainty, compare, solve, taillard
from stwt_core.runtime import store as storing
from stwt_core.search import solving

QUICK = SearchOptions(iterations=5)


@pytest.fixture
def searched(monkeypatch):
    """The algorithms that really ran."""
    names, search = [], solving._search
    monkeypatch.setattr(solving, "_search", lambda plan, name, *rest: names.append(name) or search(plan, name, *rest))
    return names


@pytest.mark.parametrize(
    ("changed", "again"),
    [
        (Uncertainty(), []),
        (Uncertainty(c=0.3, lam=7), []),
        (Uncertainty(beta=0.5), ["tabu-w2"]),
        (Uncertainty(alpha=0.3), ["tabu-w1", "tabu-w2", "robust"]),
    ],
)
def test_after_a_restart_only_what_a_change_touches_is_recomputed(tmp_path, searched, changed, again):
    compare(taillard("ta001"), options=QUICK, scenarios=50, run=Run(store=Store(tmp_path)))
    searched.clear()
    stored = compare(taillard("ta001"), changed, QUICK, scenarios=50, run=Run(store=Store(tmp_path)))
    assert searched == again
    fresh = compare(taillard("ta001"), changed, QUICK, scenarios=50)
    for name, evaluation in fresh.evaluations.items():
        assert (stored.orders[name], stored.evaluations[name].w2) == (evaluation.order, evaluation.w2)
        assert (stored.evaluations[name].costs == evaluation.costs).all()


def test_one_changed_number_is_another_plan(tmp_path, searched):
    plan, run = taillard("ta001"), Run(store=Store(tmp_path))
    changes = [{name: getattr(plan, name) + 1} for name in ("times", "due", "weights", "release")]
    for change in [{}, {"name": "renamed"}, {"frozen": [3]}, *changes]:
        solve(plan.replace(**change), "neh", run=run)
    assert len(searched) == 6


@pytest.mark.parametrize(("edited", "found"), [("api.py", None), ("search/tabu.py", None), ("app/dashboard.py", 7)])
def test_a_result_does_not_outlive_the_code_that_made_it(tmp_path, monkeypatch, edited, found):
    source = tmp_path / "package" / edited
    source.parent.mkdir(parents=True)
    source.write_text("LENGTH = 1")
    monkeypatch.setattr(storing, "PACKAGE", tmp_path / "package")
    monkeypatch.setattr(storing, "solver_digest", storing.solver_digest.__wrapped__)  # as after each restart
    store = Store(tmp_path / "results")
    store.put("key", 7)
    assert store.get("key") == 7
    source.write_text("LENGTH = 2")
    assert store.get("key") == found


def test_a_result_does_not_outlive_numpys_random_streams(tmp_path, monkeypatch):
    store = Store(tmp_path)
    store.put("key", 7)
    assert store.get("key") == 7
    monkeypatch.setattr(np, "__version__", "0.0")
    assert store.get("key") is None


@pytest.mark.parametrize(
    "damage", [lambda data: b"", lambda data: data[: len(data) // 2], lambda data: data[:-9] + b"x" + data[-8:]]
)
def test_a_damaged_or_half_written_entry_is_recomputed(tmp_path, searched, damage):
    run = Run(store=Store(tmp_path))
    first = solve(taillard("ta001"), "tabu", run=run)
    [entry] = tmp_path.iterdir()
    entry.write_bytes(damage(entry.read_bytes()))
    assert [solve(taillard("ta001"), "tabu", run=run).order for _ in range(2)] == [first.order] * 2
    assert len(searched) == 2


@pytest.mark.parametrize("code", [errno.ENOSPC, errno.EROFS])
def test_a_full_or_read_only_folder_keeps_nothing_and_raises_nothing(tmp_path, monkeypatch, code):
    def refuse(path, _):
        path.touch()
        raise OSError(code, os.strerror(code))

    store = Store(tmp_path)
    store.put("old", 1)
    monkeypatch.setattr(Path, "write_bytes", refuse)
    store.put("new", 2)
    assert (store.get("old"), store.get("new"), len(list(tmp_path.iterdir()))) == (1, None, 1)


def test_a_folder_that_cannot_be_made_does_no_harm(tmp_path):
    (tmp_path / "file").touch()
    run = Run(store=Store(tmp_path / "file" / "cache"))
    assert solve(taillard("ta001"), "neh", run=run).order == solve(taillard("ta001"), "neh").order


def test_the_store_stays_within_its_size_and_drops_the_least_recently_used(tmp_path):
    store = Store(tmp_path, max_bytes=100_000)
    (tmp_path / "killed.draft").write_bytes(bytes(9000))
    for key in range(40):
        store.put(key, bytes(9000))
        for entry in tmp_path.iterdir():  # file times can be coarse
            os.utime(entry, (0, entry.stat().st_mtime - 10))
        assert store.get(0)
    assert sum(entry.stat().st_size for entry in tmp_path.iterdir()) <= 100_000
    assert (store.get(1), bool(store.get(39)), list(tmp_path.glob("*.draft"))) == (None, True, [])


def test_several_users_never_read_a_wrong_value(tmp_path):
    def use(user):
        store, seen = Store(tmp_path, max_bytes=30_000), set()
        for step in range(200):
            key = (user + step) % 9
            store.put(key, [key] * 2000)
            seen.add((key, *set(store.get(key) or [key])))
        return seen

    with ThreadPoolExecutor(4) as pool:
        assert set().union(*pool.map(use, range(4))) == {(key, key) for key in range(9)}

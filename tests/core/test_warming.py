"""Only what a piece of work needs is compiled, and all of that before its clock runs."""

import multiprocessing
import os
import textwrap
from types import SimpleNamespace

import numpy as np
import psutil
import pytest
from hypothesis import given

import stwt_core as stwt
from stwt_core import Instance, Run, SearchOptions, Uncertainty
from stwt_core.kernels.paper.flat_schedule import is_flat
from stwt_core.kernels.vectors import compiling
from stwt_core.runtime.helpers import Helpers
from stwt_core.search import warming
from stwt_core.search.algorithms import ALGORITHMS
from stwt_core.search.kernel_groups import groups_for
from stwt_core.search.solving import kernels_ready
from stwt_core.simulation import engine_calls
from tests.plans import plans, random_line, random_plan
from tests.servers import wait_until

PAPERS = ("neh", "tabu", "tabu-w1", "tabu-w2")
WHOLE = random_plan(1, 6, 3, awkward=False)
WORK = {
    "the paper's searches": (WHOLE, PAPERS, Uncertainty()),
    "without a spread": (WHOLE, ("tabu-w1", "robust"), Uncertainty(alpha=0)),
    "decimals": (WHOLE.replace(times=WHOLE.times**0.5), ALGORITHMS, Uncertainty("erlang-times")),
    "one penalty a job": (Instance(WHOLE.times, [9, 12, 15, 18, 21, 24]), ALGORITHMS, Uncertainty("normal-due")),
    "both are random": (WHOLE, ALGORITHMS, Uncertainty(due_dates_too=True)),
    "tardiness": (Instance(WHOLE.times, 9, rates=1), ALGORITHMS, Uncertainty()),
    "a real line": (random_line(3, 6, 3), ALGORITHMS, Uncertainty()),
    "a shop": (WHOLE.replace(ready=[0, 1, 0, 0, 0, 0]), PAPERS, Uncertainty()),
}


@given(plans(8))
def test_the_flat_schedule_logs_what_the_engine_does(plan):
    order = np.random.default_rng(plan.n_jobs).permutation(plan.n_jobs)
    line = engine_calls.tables_of(plan)
    line = engine_calls.with_variances(line._replace(free_from=line.free_from + plan.release[0]), plan.times**2)
    assert is_flat(line)
    log = engine_calls.new_log(line)
    totals = engine_calls.play(line, [order], engine_calls._AS_PLANNED, log)
    np.testing.assert_array_equal(engine_calls.play_as_planned(line, [order]), log[0, :, :, :, 0])
    if not plan.release[0]:
        assert engine_calls.planned_costs(plan, [order]).tolist() == [totals[0, 0, 0]]


@pytest.mark.parametrize("more", [{"rates": 1}, {"overhead": 1}, {"waits": 1}, {"capacity": [1, 2, 1]}])
def test_any_further_rule_takes_the_engine(more):
    assert not is_flat(engine_calls.tables_of(WHOLE.replace(**more)))


def kernels_loaded(name):
    """In a new process: the kernels that getting ready loads, and those that the work still had to."""
    plan, algorithms, uncertainty = WORK[name]
    loaded, load = [], compiling._KernelCache.load_overload
    compiling._KernelCache.load_overload = lambda cache, *rest: (loaded.append(cache._name), load(cache, *rest))[1]
    kernels_ready(Run(), plan, algorithms, uncertainty)
    before = len(loaded)
    stwt.compare(plan, uncertainty, SearchOptions(iterations=20), algorithms=list(algorithms), scenarios=50)
    return set(loaded[:before]), loaded[before:]


@pytest.fixture(scope="module")
def new_process():
    context = multiprocessing.get_context("forkserver")
    context.set_forkserver_preload(["stwt_core.api"])
    with context.Pool(1, maxtasksperchild=1) as pool:
        yield pool.apply


@pytest.mark.parametrize("name", WORK)
def test_a_comparison_calls_no_kernel_that_was_not_got_ready(name, new_process):
    ready, late = new_process(kernels_loaded, (name,))
    assert late == []
    if name == "the paper's searches":
        assert {"insert_all", "tabu_search", "log_flat_line"} <= ready
        assert not ready & {"play_orders", "break_ties", "greedy_steps", "anneal_steps"}


def test_risk_by_operation_needs_the_engine_too():
    assert groups_for(WHOLE, (), Uncertainty()) == ["flat simulation"]
    assert groups_for(WHOLE, (), Uncertainty(), risk=True) == ["flat simulation", "line simulation"]


@pytest.fixture
def helpers(tmp_path, monkeypatch):
    """A task writes its process's id to a file of its name. One named "wait …" ends once there is a file "go"."""
    source = f"""
        import os, pathlib, time
        from stwt_core.runtime.helpers import serve
        folder = pathlib.Path({str(tmp_path)!r})
        def do(task):
            (folder / "draft").with_suffix("." + task).write_text(str(os.getpid()))
            (folder / "draft").with_suffix("." + task).rename(folder / task)
            if task == "fail":
                raise SystemExit
            while task.startswith("wait") and not (folder / "go").exists():
                time.sleep(0.01)
        serve(do)
    """
    (tmp_path / "chores.py").write_text(textwrap.dedent(source))
    monkeypatch.setenv("PYTHONPATH", str(tmp_path))
    yield Helpers("chores")
    (tmp_path / "go").touch()


def test_urgent_work_passes_what_can_wait_and_helpers_end_after_it(helpers, tmp_path):
    helpers.do_later(["wait", "b", "c"])
    wait_until((tmp_path / "wait").exists)
    assert all(event.wait(60) for event in helpers.do_now(["c", "d"], 2))
    waiting, other = (int((tmp_path / name).read_text()) for name in ("wait", "c"))
    wait_until(lambda: not psutil.pid_exists(other))
    assert ((tmp_path / "d").read_text(), (tmp_path / "b").exists()) == (str(other), False)
    assert psutil.Process(waiting).nice() == min(os.nice(0) + 5, 19)
    (tmp_path / "go").touch()
    wait_until(lambda: not psutil.pid_exists(waiting))
    assert (tmp_path / "b").read_text() == str(waiting)


def test_nobody_waits_for_a_helper_that_has_failed(helpers, tmp_path):
    assert all(event.wait(60) for event in helpers.do_now(["fail", "next"], 1))
    assert not (tmp_path / "next").exists()


def test_what_a_helper_left_undone_is_compiled_here_with_progress(monkeypatch, tmp_path):
    done, complete, told = [], set(), []
    monkeypatch.setattr(warming, "GROUPS", {name: lambda name=name: done.append(name) for name in "abc"})
    monkeypatch.setattr(warming, "_helpers", Helpers("no_such_module"))
    monkeypatch.setattr(warming, "_loaded", set())
    monkeypatch.setattr(warming, "was_completed", complete.__contains__)
    monkeypatch.setattr(warming, "mark_complete", complete.add)
    assert not warming.are_compiled(["a"])
    for _ in range(2):
        warming.compile_kernels(Run(2, lambda *report: told.append(report)), ["a", "b"])
    assert (done, complete, warming.are_compiled(["a", "b"])) == (["a", "b"], {"a", "b"}, True)
    assert (told[-1][0], "once on a machine: 1 of 2 parts done" in told[-1][1]) == (0.5, True)


@pytest.mark.parametrize(("cores", "asked"), [(1, []), (3, [("now", ["b"], 3), ("later", ["b", "c"])])])
def test_compiling_ahead_takes_what_is_missing_if_there_is_a_core_for_it(monkeypatch, cores, asked):
    calls = []
    helpers = SimpleNamespace(
        do_now=lambda *given: calls.append(("now", *given)), do_later=lambda tasks: calls.append(("later", tasks))
    )
    monkeypatch.setattr(warming, "GROUPS", dict.fromkeys("abc"))
    monkeypatch.setattr(warming, "_helpers", helpers)
    monkeypatch.setattr(warming, "was_completed", "a".__eq__)
    monkeypatch.setattr(warming, "Run", lambda: Run(cores))
    warming.compile_ahead(["a", "b"])
    assert calls == asked


def test_whole_numbers_and_decimals_each_get_their_own_kernels():
    assert groups_for(WHOLE, ["neh"], Uncertainty()) == ["neh, whole", "flat simulation"]
    assert groups_for(WORK["decimals"][0], ["neh"], Uncertainty()) == ["flat simulation", "neh, decimal"]

"""After a stop little more work is done, the result says so, and nothing of it is stored."""

import threading
from argparse import Namespace

import numpy as np
import pytest

import stwt_core as stwt
from stwt_core import InputError, Run, SearchOptions, Store, Stress
from stwt_core.analysis import stability
from stwt_core.cli.settings import running
from stwt_core.runtime.store import is_writable
from stwt_core.search import solving
from stwt_core.search.solving import kernels_ready
from stwt_core.simulation import scenarios as simulation
from stwt_core.simulation.evaluation import evaluate_all

PLAN = stwt.taillard("ta001")
ORDERS = {"listed": PLAN.order(), "reversed": PLAN.order()[::-1]}
MANY = 400_000  # scenarios: over 300 chunks
FEW_CHUNKS = 20
QUICK = SearchOptions(iterations=1)


@pytest.fixture
def run(tmp_path):
    kernels_ready(Run())
    return Run(threads=1, store=Store(tmp_path))


@pytest.fixture
def stop_at(run, monkeypatch):
    """Stop `run` at a function's nth call, and give the list of all its calls."""

    def arrange(nth, owner=simulation, name="draw"):
        calls, function = [], getattr(owner, name)

        def counted(*arguments, **options):
            calls.append(name)
            if len(calls) == nth:
                run.stop.set()
            return function(*arguments, **options)

        monkeypatch.setattr(owner, name, counted)
        return calls

    return arrange


def entries(run):
    return len(list(run.store.folder.glob("*.entry")))


def test_a_stopped_simulation_equals_a_shorter_one(run, stop_at):
    draws = stop_at(12)
    part = stwt.evaluate(PLAN, scenarios=MANY, run=run)
    assert (part.stopped, len(draws) < FEW_CHUNKS, entries(run)) == (True, True, 0)
    short = stwt.evaluate(PLAN, scenarios=len(part.costs))
    assert (part.expected_cost, part.expected_late, short.stopped) == (short.expected_cost, short.expected_late, False)
    assert (part.late_probability == short.late_probability).all()


def test_orders_stay_paired_when_one_was_stored(run, stop_at):
    whole = stwt.evaluate(PLAN, scenarios=50_000, run=run)
    stop_at(1)
    stored, new = evaluate_all(PLAN, list(ORDERS.values()), stwt.Uncertainty(), scenarios=50_000, run=run)
    assert len(stored.costs) == len(new.costs) < 50_000
    assert (stored.stopped, new.stopped, entries(run)) == (True, True, 1)
    assert (stored.costs == whole.costs[: len(new.costs)]).all()
    assert new.minus(whole).value == pytest.approx(new.costs.mean() - stored.costs.mean())


def test_a_comparison_says_whether_its_simulation_was_stopped(run, stop_at):
    assert not stwt.compare(PLAN, algorithms=["neh"], scenarios=50).stopped
    stop_at(1)
    found = stwt.compare(PLAN, algorithms=["neh"], scenarios=MANY, run=run)
    assert (found.stopped, found.solutions["neh"].stopped, found.scenarios < MANY / 10) == (True, False, True)


def test_a_stopped_risk_has_the_shares_of_the_scenarios_done(run, stop_at):
    late = PLAN.replace(due=PLAN.due * 0)
    stwt.evaluate(late, scenarios=MANY, run=run)
    draws = stop_at(1)
    risk = stwt.schedule_risk(late, scenarios=MANY, run=run)
    assert (risk.stopped, len(draws) < FEW_CHUNKS, entries(run)) == (True, True, 1)
    assert risk.criticality == pytest.approx(1, abs=1e-3)


@pytest.mark.parametrize("kind", ["normal-times", "normal-due"])
def test_on_a_large_plan_a_stop_leaves_the_savings_unknown(run, kind):
    run.stop.set()
    plan = stwt.Instance(np.ones((30, 50)), np.full(30, 10))
    risk = stwt.schedule_risk(plan, None, stwt.Uncertainty(kind), scenarios=50, run=run)
    assert (risk.stopped, set(risk.savings)) == (True, {(0, 0, 30)})


def test_stabilitys_replay_stops(run, stop_at):
    whole = stwt.measure_stability(PLAN, {"listed": PLAN.order()}, options=QUICK, copies=40, run=run)
    copies = stop_at(5, stability, "planned_costs")
    part = stwt.measure_stability(PLAN, ORDERS, options=QUICK, copies=40, run=run)
    assert (whole.stopped, part.stopped, len(copies) < 10, entries(run)) == (False, True, True, 2)
    assert part.regrets("listed").tolist() == whole.regrets("listed")[: part.copies].tolist() != []


def test_a_stress_test_stops(run, stop_at):
    draws = stop_at(1)
    rows = stwt.stress_test(PLAN, ORDERS, [Stress(), Stress(0.5)], scenarios=MANY, run=run)
    assert [(row.stress, row.stopped) for row in rows] == [(Stress(), True)] * 2
    assert (len(draws) < FEW_CHUNKS, entries(run)) == (True, 0)


def test_a_stopped_regret_map_is_a_smaller_square(run, stop_at):
    draws = stop_at(4)  # after one chunk for each spread's search
    rows = stwt.regret_map(PLAN, [0.1, 0.2, 0.3], algorithm="neh", scenarios=MANY, run=run)
    assert {(row.planned, row.actual, row.stopped) for row in rows} == {
        (planned, actual, True) for planned in (0.1, 0.2) for actual in (0.1, 0.2)
    }
    assert len(draws) < 2 * FEW_CHUNKS


def test_a_stopped_sweep_or_study_keeps_what_was_finished_and_says_so(run):
    sweep = {"instance": PLAN, "parameter": "alpha", "algorithms": ["neh"], "scenarios": 50, "run": run}
    study = {"options": QUICK, "cases": ["normal-due"], "algorithms": ["neh"], "copies": 1, "run": run}
    assert [row.stopped for row in stwt.sweep(values=[0.1], **sweep)] == [False]
    assert not stwt.reproduce(["ta001"], **study).stopped
    run.stop.set()
    assert [(row.value, row.stopped) for row in stwt.sweep(values=[0.1, 0.2], **sweep)] == [(0.1, True)]
    part = stwt.reproduce(["ta001", "ta002"], **study)
    assert (part.stopped, [row.instance for row in part.rows]) == (True, ["ta001"])


def test_a_stop_ends_the_wait_for_the_compiler(run, monkeypatch):
    steps = []

    def compile_slowly(waiting, plan):
        for step in range(9):
            waiting.report(0, "Compiling")
            steps.append(step)
            run.stop.set()

    monkeypatch.setattr(solving, "compile_kernels", compile_slowly)
    solution = stwt.solve(PLAN, run=run)
    assert (steps, solution.stopped, solution.iterations, solution.order) == ([0], True, 0, PLAN.order())


def test_a_commands_stop_holds_for_its_later_steps():
    args = Namespace(no_cache=True, threads=1)
    with running(args, stoppable=True) as searching:
        searching.stop.set()
    with running(args) as simulating:
        assert simulating.stop.is_set()


STARTED, ENDED = threading.Event(), threading.Event()


class EndlessUnit:
    key, weight = None, 1.0

    def __call__(self, run):
        STARTED.set()
        if run.stop.wait(30):
            ENDED.set()


def test_a_stop_reaches_a_unit_on_a_dask_worker():
    from distributed import LocalCluster

    from stwt_core.runtime.executors import run_units

    local = {"host": "127.0.0.1", "protocol": "tcp://", "dashboard_address": "127.0.0.1:0"}
    with LocalCluster(n_workers=1, threads_per_worker=1, processes=False, **local) as cluster:
        run = Run(progress=lambda *_: STARTED.is_set() and run.stop.set(), scheduler=cluster.scheduler_address)
        assert run_units([EndlessUnit()], run, "Waiting", lambda _: True) == []
        assert ENDED.wait(20)


def test_a_simulation_that_cannot_fit_is_refused_before_any_search(monkeypatch, stop_at):
    def empty(shape, *rest, allocate=np.empty):
        if np.prod(shape) > 1e8:
            raise MemoryError
        return allocate(shape, *rest)

    searches = stop_at(0, solving, "_search")
    monkeypatch.setattr(np, "empty", empty)
    with pytest.raises(InputError, match="10,000,000 scenarios need about 1,040 MB"):
        stwt.compare(PLAN, scenarios=10_000_000)
    assert not searches


def test_running_out_of_memory_is_a_clear_error_in_the_command(monkeypatch, capsys):
    from stwt_core.cli.main import main

    def exhausted(*_):
        raise MemoryError

    monkeypatch.setattr(simulation, "draw", exhausted)
    assert main(["evaluate", "road", "--no-cache"]) == 2
    assert "stwt: There is not enough memory" in capsys.readouterr().err


def test_the_check_for_a_writable_folder_leaves_nothing(tmp_path):
    (tmp_path / "file").touch()
    assert (is_writable(tmp_path / "new"), is_writable(tmp_path / "file" / "new")) == (True, False)
    assert not list((tmp_path / "new").iterdir())

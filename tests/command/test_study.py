"""The paper's study: on threads, after a kill, and on a real Dask cluster."""

import os
import socket
import sys
from contextlib import ExitStack
from pathlib import Path

import pytest

from stwt_core import Run, Store, measure_stability, reproduce, solve, sweep, taillard
from stwt_core.analysis import study as paper
from stwt_core.analysis.study import STUDIED
from stwt_core.model.uncertainty import CASES, Uncertainty
from stwt_core.reporting.study_tables import overall_stability, study_tables
from tests.servers import free_port, started, wait_until

INSTANCES = ["ta001", "ta002", "ta011"]


def figures(study):
    return [row._replace(seconds=0) for row in study.rows]


@pytest.fixture(scope="module")
def on_threads():
    return reproduce(INSTANCES, copies=5)


def test_s_is_the_mean_of_delta_over_the_instances(on_threads):
    uncertainty, deltas = Uncertainty("erlang-due"), []
    for plan in map(taillard, INSTANCES):
        orders = {"w1": solve(plan, "tabu-w1", uncertainty).order}
        deltas.append(measure_stability(plan, orders, uncertainty, copies=5).delta("w1").value)
    assert overall_stability(on_threads)["erlang-due"]["tabu-w1"] == pytest.approx(sum(deltas) / 3)


def test_a_paired_lead_is_the_difference_of_the_two_figures(on_threads):
    s, leads = overall_stability(on_threads)["normal-due"], study_tables(on_threads)["leads"][1]
    lead = leads.set_index(["Figure", "Lead of", "Over"]).loc["Stability S", "Tabu W1", "Tabu"]["Case B"]
    assert lead == pytest.approx(100 * (s["tabu"] - s["tabu-w1"]))


def test_the_command_gives_json_or_tables_as_csv(stwt, on_threads):
    line = f"reproduce --instances {','.join(INSTANCES)} --copies 5"
    assert stwt(f"{line} --json")["stability"] == overall_stability(on_threads)
    assert "Table 3" in stwt(line)[1]
    assert {path.stem for path in Path("stwt-study").glob("*.csv")} >= {"table1", "table2", "table3", "run_times"}


def test_a_killed_study_resumes_and_ends_with_the_same_figures(tmp_path, on_threads, monkeypatch):
    command = [sys.executable, "-m", "stwt_core", "reproduce", "--instances", ",".join(INSTANCES), "--copies", "5"]
    with started([*command, "--threads", "1", "--json"], env=os.environ | {"STWT_CACHE_DIR": str(tmp_path)}):
        wait_until(lambda: len(list(tmp_path.glob("results/*.entry"))) > 45)
    ran, call = [], paper._Trial.__call__
    monkeypatch.setattr(paper._Trial, "__call__", lambda trial, run: ran.append(trial) or call(trial, run))
    assert figures(reproduce(INSTANCES, copies=5, run=Run(store=Store(tmp_path / "results")))) == figures(on_threads)
    assert 0 < len(ran) < 12


def test_the_shipped_study_is_whole_and_this_solver_repeats_it():
    shipped = paper.shipped_study()
    assert (shipped.copies, len(shipped.rows)) == (100, 60 * len(CASES) * len(STUDIED))
    again = reproduce(["ta001"], algorithms=["neh", "tabu"])
    saved = [row for row in shipped.rows if row.instance == "ta001" and row.algorithm in ("neh", "tabu")]
    assert [row.delta for row in saved] == pytest.approx([row.delta for row in again.rows], abs=1e-6)


@pytest.fixture
def cluster(tmp_path):
    """A scheduler and two worker processes, each with a cache folder of its own."""
    from distributed import Client

    address, dask = f"tcp://127.0.0.1:{(port := free_port())}", [sys.executable, "-m", "dask"]
    local = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
    with ExitStack() as stack:
        stack.enter_context(started([*dask, "scheduler", *local, "--port", port], port, cwd=tmp_path))
        command = [*dask, "worker", address, *local, "--no-nanny", "--nthreads", "1"]
        workers = [
            stack.enter_context(
                started(command, cwd=tmp_path, env=os.environ | {"STWT_CACHE_DIR": str(tmp_path / name)})
            )
            for name in "ab"
        ]
        with Client(address, set_as_default=False) as client:
            client.wait_for_workers(2, timeout=90)
        yield address, workers


def test_a_cluster_gives_the_same_figures_even_if_a_worker_is_killed(cluster, on_threads):
    address, (victim, _) = cluster
    killed_at = []

    def kill_midway(fraction, _):
        if fraction > 0.2 and not killed_at:
            victim.kill()
            killed_at.append(fraction)

    study = reproduce(INSTANCES, copies=5, run=Run(progress=kill_midway, scheduler=address))
    assert killed_at[0] < 0.8
    assert figures(study) == figures(on_threads)
    arguments = taillard("ta001"), "alpha", [0.1, 0.3]
    assert sweep(*arguments, run=Run(scheduler=address)) == sweep(*arguments)


def test_a_closed_port_as_the_scheduler_gets_a_clear_error(stwt):
    with socket.socket() as held:  # bound, so that nobody else has it, but not listening
        held.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{held.getsockname()[1]}"
        status, _, err = stwt(f"reproduce --instances ta001 --scheduler {address}")
    assert (status, f"No Dask scheduler answers at '{address}'" in err, "Traceback" in err) == (2, True, False)

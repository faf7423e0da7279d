"""A planner's actions on an invented carton works, as the pages do them, and on ten times its jobs."""

import json
import sys
import time
from collections.abc import Callable
from datetime import date
from typing import TypeVar

import numpy as np

import stwt_core as stwt
from benchmarks.common import ROOT, in_new_process, print_table
from benchmarks.scale import peak_megabytes
from stwt_core.model.new_jobs import like_job
from stwt_core.search.solving import kernels_ready

WORKBOOK = ROOT / "tests" / "reading" / "fixtures" / "works_week1.xlsx"
MONDAY = date(2027, 1, 4)
Result = TypeVar("Result")


def works(copies: int) -> stwt.Instance:
    """The orders repeated, each copy released and due a fortnight after the last. Only the first has begun."""
    options = stwt.ReadOptions(calendar=stwt.Calendar(MONDAY), as_of=MONDAY, priority="low-first")
    plan = stwt.read(WORKBOOK, options).instance
    names = [f"{job}/{copy}" for copy in range(copies) for job in plan.jobs]
    many = plan.rearranged(list(range(plan.n_jobs)) * copies, jobs=names, job_ids=names)
    later = np.repeat(np.arange(copies), plan.n_jobs)[:, None] * 80.0
    progress = {name: np.where(later > 0, np.nan, getattr(many, name)) for name in ("actual_start", "actual_finish")}
    return many.replace(due=many.due + later, ready=many.ready + later, **progress)


def seconds_by_action(copies: int) -> dict[str, float]:
    """Nothing is stored between them, but the later ones are given the sequence."""
    seconds: dict[str, float] = {}

    def timed(name: str, action: Callable[[], Result]) -> Result:
        began, result = time.perf_counter(), action()
        seconds[name] = time.perf_counter() - began
        return result

    plan = works(copies)
    kernels_ready(stwt.Run(), plan)

    def first_dates() -> stwt.ScheduleRisk:
        unsearched = stwt.compare(plan, algorithms=["earliest-due-date"], scenarios=1000)
        return stwt.schedule_risk(plan, unsearched.orders[unsearched.recommended], savings_now=False)

    first = timed("First dates", first_dates)
    found = timed("The search behind them", lambda: stwt.compare(plan))
    order = found.orders[found.recommended]
    risk = stwt.schedule_risk(plan, order, savings_now=False)
    timed("A re-plan", lambda: stwt.replan(plan, first.evaluation.order))
    timed("A quote", lambda: stwt.quote(plan, like_job(plan, 1, "Rush", plan.times[1]), order))
    timed("The report", lambda: stwt.report_html(found, risk))
    timed("The workbook", lambda: stwt.workbook_bytes(found, risk))
    timed("Operations for Excel", lambda: stwt.operations_bytes(plan, order, excel=True))
    timed("MS Project", lambda: stwt.ms_project_xml(plan, order))
    timed("iCalendar", lambda: stwt.ical_bytes(plan, order))
    return seconds | {"Peak memory (MB)": peak_megabytes()}


def main() -> None:
    """Each size has a process of its own, for its memory."""
    small, large = (in_new_process(__name__, copies) for copies in (1, 10))
    rows = ((name, f"{small[name]:.1f}", f"{large[name]:.1f}", f"{large[name] / small[name]:.0f}×") for name in small)
    print_table("A carton works: seconds", ("Action", "50 jobs", "500 jobs", "Ratio"), rows)


if __name__ == "__main__":
    print(json.dumps(seconds_by_action(int(sys.argv[1]))))

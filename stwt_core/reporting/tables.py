"""Results as tables, with plain names and units. `frames` says how intervals are held."""

import re
from collections.abc import Container, Iterable, Sequence
from typing import Any

import numpy as np
import pandas as pd

from stwt_core.analysis.comparison import Comparison
from stwt_core.analysis.crews import CrewSavings
from stwt_core.analysis.risk import ScheduleRisk
from stwt_core.analysis.stability import Stability
from stwt_core.analysis.sweeps import SweepRow
from stwt_core.analysis.wrong_assumptions import RegretRow, StressRow
from stwt_core.model.assignments import assignments_of
from stwt_core.model.instance import Floats, Instance, Order
from stwt_core.model.plan_arguments import last_filled
from stwt_core.reporting.algorithm_names import full_marked_label
from stwt_core.reporting.assignments import assignments_in_force
from stwt_core.reporting.frames import UNDEFINED, frame
from stwt_core.reporting.gaps import is_measurable, is_negligible
from stwt_core.reporting.loads import machine_work, open_choices, unit_work
from stwt_core.reporting.moments import due_stamps, finish_stamps
from stwt_core.reporting.operations import Operations, operations_of, step_texts
from stwt_core.reporting.wording import (
    cost_word,
    dates_at,
    describe_uncertainty,
    moments_text,
    money_unit,
    percent,
    rate_unit,
    time_unit,
)
from stwt_core.search.algorithms import ALGORITHMS, label_of, marked_label
from stwt_core.simulation.checks import late_in_every_order
from stwt_core.simulation.estimates import Estimate
from stwt_core.version import __version__

_STOPPED = "stopped early"
_OUR_HEADINGS = re.compile(
    r"#|(job|machine|crew|due|start|end|status|p\d\d|planned.*|promise.*|expected.*|.*%.*|.*, (low|high))", re.I
)


def comparison_table(comparison: Comparison) -> pd.DataFrame:
    """Every order, best first."""
    plan, cvar, best = comparison.instance, comparison.options.cvar, comparison.recommended
    money, rows = money_unit(plan), []
    for name in comparison.ranking:
        each, solution = comparison.evaluations[name], comparison.solutions.get(name)
        row: dict[str, object] = {"Order": full_marked_label(name), f"As planned ({money})": each.cost}
        row[f"Expected ({money})"] = each.expected_cost
        if plan.overhead:
            row[f"Planned penalties ({money})"] = float(each.schedule.paid.sum())
            row[f"Planned overhead ({money})"] = plan.overhead * each.makespan
        if cvar is not None:
            row[f"Worst {percent(cvar)} ({money})"] = each.objective(cvar)
        row[f"95th percentile ({money})"] = each.quantile(0.95)
        row["Late operations"] = each.expected_late
        row[f"Makespan ({plan.time_unit or 'time'})"] = each.makespan
        row["Run (ms)"] = float(f"{1000 * solution.search_seconds:.2g}") if solution else np.nan
        row["Beside the best"] = _standing(comparison, name, best)
        rows.append(row | _work_done(comparison, name))
    return frame(rows)


def _work_done(comparison: Comparison, name: str) -> dict[str, object]:
    """The extra cells of a stopped comparison."""
    if not comparison.stopped:
        return {}
    solution = comparison.solutions.get(name)
    return {
        "Status": f"{'search' if solution and solution.stopped else 'comparison'} {_STOPPED}",
        "Iterations made": solution.iterations if solution else np.nan,
        "Scenarios made": len(comparison.evaluations[name].costs),
    }


def _scenarios_made(risk: ScheduleRisk) -> dict[str, object]:
    """The extra cells of a stopped simulation."""
    return {"Status": _STOPPED, "Scenarios made": risk.finish_scenarios} if risk.stopped else {}


def _copies_made(stability: Stability) -> dict[str, object]:
    """The extra cells of a stopped measurement."""
    return {"Status": _STOPPED, "Copies made": stability.copies} if stability.stopped else {}


def _standing(comparison: Comparison, name: str, best: str) -> str:
    if name == best:
        return "best"
    if comparison.orders[name] == comparison.orders[best]:
        return "same sequence"
    gap, plan = comparison.difference(name, best), comparison.instance
    cost = comparison.evaluations[best].objective(comparison.options.cvar).value
    if is_measurable(gap, plan, cost):
        return "worse"
    return "equal" if is_negligible(gap.high - gap.low, plan, cost) else "within noise"


def search_table(comparison: Comparison) -> pd.DataFrame:
    """What each search aimed at and used, and its paired difference from the best."""
    return frame(
        {
            "Order": marked_label(name),
            "Minimises": ALGORITHMS[name].minimises,
            "Iterations": solution.iterations,
            "Search criterion W1": comparison.evaluations[name].w1,
            "Search criterion W2": comparison.evaluations[name].w2,
            f"Above the best ({money_unit(comparison.instance)})": comparison.difference(name, comparison.recommended),
        }
        | {column: cell for column, cell in _work_done(comparison, name).items() if column != "Iterations made"}
        for name, solution in comparison.solutions.items()
    )


def orders_table(comparison: Comparison) -> pd.DataFrame:
    """A row a position and a column an order, best first."""
    plan = comparison.instance
    columns = {label_of(name): plan.names(comparison.orders[name]) for name in comparison.ranking}
    return pd.DataFrame({"Position": range(1, plan.n_jobs + 1), **columns})


def job_table(risk: ScheduleRisk, confidence: float = 0.9) -> pd.DataFrame:
    """A row a job, in running order. A job is on time if it meets its last due date."""
    plan, order = risk.instance, list(risk.evaluation.order)
    moments = {
        "Due": (plan.at_last_due(plan.due), plan.at_last_due(due_stamps(plan))),
        "Planned finish": (risk.planned_finish, finish_stamps(plan, risk.evaluation.schedule)),
        **{f"P{level}": (risk.finish(level / 100), risk.finish_stamps(level / 100)) for level in (50, 80, 95)},
        f"Promise at {percent(confidence)}": (risk.finish(confidence), risk.finish_stamps(confidence)),
    }
    columns = list(moment_columns(plan, moments, order).items())
    chances = frame({"On time (%)": Estimate(*row).times(100)} for row in risk.on_time[order])
    promises, late = dict(columns[2:]), _time_late(risk, (np.array(order), last_filled(plan.due)[order]))
    return pd.DataFrame(
        {
            "#": range(1, len(order) + 1),
            "Job": plan.names(order),
            **label_columns(plan, order),
            **dict(columns[:2]),
            **chances,
            f"Expected penalty ({money_unit(plan)})": risk.expected_penalty.sum(axis=1)[order],
            **(late | promises if plan.penalty_rates.any() else promises | late),  # what costs money comes first
            **_scenarios_made(risk),
        }
    )


def _time_late(risk: ScheduleRisk, place: tuple[np.ndarray, np.ndarray]) -> dict[str, Floats]:
    """Empty cells where there is no due date."""
    plan, unit = risk.instance, time_unit(risk.instance)
    columns = {"Planned": risk.evaluation.schedule.lateness, "Expected": risk.expected_lateness}
    return {
        f"{kind} time late ({unit})": np.where(np.isnan(plan.due), np.nan, values)[place]
        for kind, values in columns.items()
        if values.size
    }


def operation_table(risk: ScheduleRisk) -> pd.DataFrame:
    """A row an operation, in running order."""
    plan, evaluation = risk.instance, risk.evaluation
    table = operations_of(plan, evaluation.schedule)
    place, steps, (low, high) = table.place, _step_columns(table), evaluation.late_probability_bounds
    moments = {
        "Start": (table.start, table.starts_at),
        "End": (table.end, table.ends_at),
        "Due": (table.due, table.due_at),
    }
    return pd.DataFrame(
        {
            "#": table.position + 1,
            "Job": table.job_name,
            **steps,
            "Machine": table.machine_name,
            **({"Crew": table.unit + 1} if plan.capacity.max() > 1 else {}),
            **({"Operator": plan.operator_of[place].tolist()} if any(plan.operator_of[place]) else {}),
            **_assigned_column(plan, evaluation.order, place),
            **moment_columns(plan, moments, slice(None)),
            "Late (%)": 100 * evaluation.late_probability[place],
            "Late (%), low": 100 * low[place],
            "Late (%), high": 100 * high[place],
            f"Expected penalty ({money_unit(plan)})": risk.expected_penalty[place],
            "On a critical path (%)": 100 * risk.criticality[place],
            **_time_late(risk, place),
            **({"Inferred": table.inferred} if any(table.inferred) else {}),
            **label_columns(plan, table.job, [*steps, *(["Operator"] if plan.operators else [])]),
            **_scenarios_made(risk),
        }
    )


def _assigned_column(plan: Instance, order: Order, place: tuple[np.ndarray, np.ndarray]) -> dict[str, list[str]]:
    """Who fixed each operation's machine, if any is fixed."""
    who = np.where(plan.assigned >= 0, "the planner", "").astype(object)
    for each in assignments_of(assignments_in_force(plan, order)):
        if each.machine is not None:
            who[each.job, each.step] = "the sequence"
    return {"Fixed there by": who[place].tolist()} if any(who[place]) else {}


def _step_columns(table: Operations) -> dict[str, list[str]]:
    """None on a line, where a step is known by its machine."""
    columns = {}
    if table.step_number != [str(machine + 1) for machine in table.machine.tolist()]:
        columns["Step"] = table.step_number
    if any(table.step_name):
        columns["Operation"] = table.step_name
    return columns


def moment_columns(plan: Instance, columns: dict[str, tuple[Floats, Floats]], rows: Any) -> dict[str, object]:
    """From each column's working times and stamps, the `rows` as dates if all can be, or else as times."""
    dated = {
        name: dates_at(plan, times[rows], stamps[rows], ends=name != "Start")
        for name, (times, stamps) in columns.items()
    }
    if all(dates is not None for dates in dated.values()):
        return dict(dated)
    return {f"{name} ({plan.time_unit or 'time'})": times[rows] for name, (times, _) in columns.items()}


def label_columns(plan: Instance, jobs: Iterable[int], taken: Container[str] = ()) -> dict[str, list[str]]:
    """The labels of `jobs`. A heading that may be one of ours, or is `taken`, is marked as a label."""
    rows, columns = list(jobs), {}
    for name, texts in plan.labels.items():
        heading = name[:1].upper() + name[1:]
        if _OUR_HEADINGS.fullmatch(name) or heading in taken:
            heading = f"{name} (label)"
        columns[heading] = [texts[job] for job in rows]
    return columns


def savings_table(risk: ScheduleRisk) -> pd.DataFrame:
    """What each machine would save if it were 10% faster."""
    saved = f"Saved if 10% faster ({money_unit(risk.instance)})"
    return frame(
        {"Machine": name, saved: each, **_scenarios_made(risk)}
        for name, each in zip(risk.instance.machines, risk.savings, strict=True)
    )


def crew_table(crews: CrewSavings, plan: Instance) -> pd.DataFrame:
    """What one more crew would save at each machine."""
    now = dict(zip(plan.machines, plan.capacity.astype(int).tolist(), strict=True))
    return frame(
        {"Machine": name, "Crews now": now[name], f"Saved by one more crew ({money_unit(plan)})": each}
        | ({"Status": _STOPPED} if crews.stopped else {})
        for name, each in crews.savings.items()
    )


def load_table(plan: Instance) -> pd.DataFrame:
    """Each machine's operations and planned work, whatever the order."""
    load, each = machine_work(plan), unit_work(plan)
    crews = {"Crews": plan.capacity.astype(int), f"Work a crew ({time_unit(plan)})": each}
    return pd.DataFrame(
        {
            "Machine": plan.machines,
            "Operations": np.bincount(plan.alternatives[open_choices(plan)], minlength=plan.n_machines),
            f"Work ({time_unit(plan)})": load,
            **(crews if plan.capacity.max() > 1 else {}),
            "Share of the busiest (%)": 100 * each / (np.fmax.reduce(each, initial=0) or 1),
        }
    )


def always_late_table(plan: Instance) -> pd.DataFrame:
    """The operations that are late in every order, and their penalties."""
    place = np.nonzero(late_in_every_order(plan))
    return pd.DataFrame(
        {
            "Job": plan.names(place[0]),
            **({"Step": step_texts(plan, place)} if plan.is_shop else {}),
            "Machine": [plan.machines[machine] for machine in plan.machine_of[place]],
            **moment_columns(plan, {"Due": (plan.due, due_stamps(plan))}, place),
            f"Penalty ({money_unit(plan)})": plan.penalties[place],
            **(
                {f"Penalty rate ({money_unit(plan)} per {rate_unit(plan)})": plan.penalty_rates[place]}
                if plan.penalty_rates.any()
                else {}
            ),
        }
    )


def _per_time(plan: Instance) -> str:
    return f"{money_unit(plan)} per {time_unit(plan).removesuffix('s')}"


def _in_percent(fraction: Estimate | None) -> Estimate:
    return fraction.times(100) if fraction else UNDEFINED


def stability_table(stability: Stability, plan: Instance) -> pd.DataFrame:
    """Every order, steadiest first."""
    return frame(
        {
            "Order": marked_label(name),
            "Stability Δ (%)": _in_percent(stability.delta(name)),
            f"Regret ({money_unit(plan)})": stability.regret(name) or UNDEFINED,
            "Copies in Δ": stability.copies - stability.undefined,
            "Copies where it beats hindsight": int((stability.regrets(name) < 0).sum()),
            **_copies_made(stability),
        }
        for name in stability.ranking
    )


def _status(row: SweepRow | RegretRow | StressRow) -> dict[str, object]:
    return {"Status": _STOPPED} if row.stopped else {}


def _worst_outcomes(row: SweepRow | StressRow, money: str) -> dict[str, object]:
    return {f"Worst {percent(row.cvar)} ({money})": row.worst_outcomes} if row.cvar else {}


def sweep_table(rows: Sequence[SweepRow], plan: Instance) -> pd.DataFrame:
    """A row for each value and algorithm."""
    money = money_unit(plan)
    return frame(
        {
            "Value": row.value,
            "Order": marked_label(row.algorithm),
            f"As planned ({money})": row.cost,
            f"Expected ({money})": row.expected_cost,
            **_worst_outcomes(row, money),
            **({"Stability Δ (%)": _in_percent(row.stability), f"Regret ({money})": row.regret} if row.regret else {}),
            **_status(row),
        }
        for row in rows
    )


def regret_table(rows: Sequence[RegretRow], plan: Instance) -> pd.DataFrame:
    """A row for each spread planned for and spread that occurs."""
    money = money_unit(plan)
    return frame(
        {
            "Spread planned for": row.planned,
            "Spread that occurs": row.actual,
            f"Expected ({money})": row.expected_cost,
            f"Regret ({money})": row.regret,
            **_status(row),
        }
        for row in rows
    )


def stress_table(rows: Sequence[StressRow], plan: Instance) -> pd.DataFrame:
    """A row for each stress and order."""
    money = money_unit(plan)
    return frame(
        {
            "Conditions": row.stress.label,
            "Order": marked_label(row.algorithm),
            f"Expected ({money})": row.expected_cost,
            **_worst_outcomes(row, money),
            f"95th percentile ({money})": row.p95,
            **_status(row),
        }
        for row in rows
    )


def settings_table(comparison: Comparison) -> pd.DataFrame:
    """What it takes to get these figures again."""
    plan, uncertainty, options = comparison.instance, comparison.uncertainty, comparison.options
    made = ", ".join(f"{label_of(name)} {each.iterations:,}" for name, each in comparison.solutions.items())
    stopped, status_date = comparison.stopped, None
    crews = [
        "no limit" if is_free else f"{count:g}"
        for count, is_free in zip(plan.own_capacity, plan.unlimited, strict=True)
    ]
    overtaking = "allowed" if plan.overtaking else "not allowed"
    if plan.as_of is not None:
        [status_date] = moments_text(plan, [plan.as_of], [plan.as_of_stamp], day_end=False)
    settings = {
        "Status": f"{_STOPPED}; these settings may give other figures if left to finish" if stopped else None,
        "Plan": plan.name,
        "Jobs": plan.n_jobs,
        "Machines": plan.n_machines,
        "Crews": ", ".join(crews) if set(crews) != {"1"} else None,
        "Operators": ", ".join(f"{name} {count}" for name, count in plan.operators.items()) or None,
        "Hired": ", ".join(f"{name} {first} to {last}" for name, first, last in plan.list_hires()) or None,
        "Overtaking": None if plan.is_flow_line or plan.is_shop else overtaking,
        f"Overhead ({_per_time(plan)})": plan.overhead or None,
        "Frozen jobs": ", ".join(plan.names(plan.frozen)) or None,
        "Start date": plan.calendar and plan.calendar.start,
        "Status date": status_date,
        "Uncertainty": f"{uncertainty.kind}: {describe_uncertainty(uncertainty, plan)}",
        "Spread (α, c or λ)": uncertainty.spread,
        "Caution of Tabu W2 (β)": uncertainty.beta,
        "W2's risk term": "variance" if uncertainty.w2_variance else "standard deviation",
        "Aim": f"the worst {percent(options.cvar)} of outcomes" if options.cvar else f"the expected {cost_word(plan)}",
        "Search effort": options.effort,
        "Iterations asked for" if stopped else "Iterations": options.iterations,
        "Iterations made": (made or "none") if stopped else None,
        "Time limit (s)": options.time_limit,
        "Tabu length": options.tabu_length,
        "Scenarios made" if stopped else "Scenarios": comparison.scenarios,
        "Seed": options.seed,
        "STWT version": __version__,
    }
    rows = [(name, value) for name, value in settings.items() if value is not None]
    return pd.DataFrame(rows, columns=["Setting", "Value"])

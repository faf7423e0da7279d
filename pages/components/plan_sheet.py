"""A plan as a grid to edit, a row a job, and back."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd
import streamlit as st

from stwt_core.model.adjustments import Adjustments
from stwt_core.model.errors import InputError
from stwt_core.model.instance import Floats, Instance
from stwt_core.reporting.wording import money_unit, real_dates


@dataclass(frozen=True)
class PlanSheet:
    """Columns have fixed keys, so that a machine may be called "Job" or "Due". The hidden "id" tells a renamed job."""

    plan: Instance
    per_operation: bool

    @cached_property
    def dated(self) -> bool:
        """Whether due dates are edited as dates: only if none would change on the way."""
        calendar, due = self.plan.calendar, self.plan.due[~np.isnan(self.plan.due)]
        if calendar is None or real_dates(self.plan, due) is None:
            return False
        days = np.round(due / calendar.units_per_day, 9)
        return bool(((days == np.round(days)) & (days != 0)).all())

    def frame(self, priorities: dict[str, float]) -> pd.DataFrame:
        plan = self.plan
        columns: dict[str, Any] = {"id": plan.job_ids, "job": plan.jobs}
        last = np.arange(plan.n_jobs), plan.last_machine
        for machine in range(plan.n_machines):
            columns[f"time{machine}"] = plan.times[:, machine]
            if self.per_operation:
                columns[f"due{machine}"] = self._shown_due(plan.due[:, machine])
                columns[f"weight{machine}"] = plan.weights[:, machine]
        if not self.per_operation:
            columns |= {"due": self._shown_due(plan.due[last]), "weight": plan.weights[last]}
        columns |= {"priority": [float(priorities.get(job, 1)) for job in plan.jobs], "release": plan.release}
        return pd.DataFrame(columns)

    def column_config(self) -> dict[str, Any]:
        plan, kinds = self.plan, st.column_config
        due = kinds.DateColumn if self.dated else kinds.NumberColumn
        config = {
            "id": None,
            "job": kinds.TextColumn("Job", pinned=True),
            "due": due("Due"),
            "weight": kinds.NumberColumn(f"Penalty ({money_unit(plan)})"),
            "priority": kinds.NumberColumn("Priority ×", help="A multiplier of this job's penalties.", default=1.0),
            "release": kinds.NumberColumn(
                "Release", help="The working time before which it cannot start.", default=0.0
            ),
        }
        for machine, name in enumerate(plan.machines):
            config[f"time{machine}"] = kinds.NumberColumn(name)
            config[f"due{machine}"] = due(f"{name} due")
            config[f"weight{machine}"] = kinds.NumberColumn(f"{name} penalty")
        return config

    def read(self, frame: pd.DataFrame) -> tuple[Instance, dict[str, float]]:
        """The plan and the priorities in an edited frame. Rows still empty are passed over."""
        frame = frame[frame.drop(columns=["id", "priority", "release"]).notna().any(axis=1)]
        if frame.empty:
            raise InputError("The plan needs at least one job.")
        jobs = frame["job"].fillna("").tolist()
        each = range(self.plan.n_machines)

        def numbers(kind: str) -> Floats:
            keys = [kind] if kind in frame else [f"{kind}{machine}" for machine in each]
            convert = self._read_due if kind == "due" else _floats
            values = np.column_stack([convert(frame[key]) for key in keys])
            return values[:, 0] if kind in frame else values

        rows = {key: row for row, key in enumerate(self.plan.job_ids)}
        ids = frame["id"].tolist()
        plan = self.plan.rearranged(
            [rows.get(key) for key in ids],
            times=numbers("time"),
            due=numbers("due"),
            weights=numbers("weight"),
            release=numbers("release"),
            jobs=jobs,
            job_ids=ids,
        )
        factors = zip(jobs, np.nan_to_num(numbers("priority"), nan=1.0).tolist(), strict=True)
        priorities = {job: factor for job, factor in factors if factor != 1}
        Adjustments(job_priorities=priorities).apply(plan)
        return plan, priorities

    def _shown_due(self, due: Floats) -> Any:
        return pd.to_datetime(pd.Series(real_dates(self.plan, due))).dt.normalize() if self.dated else due

    def _read_due(self, cells: pd.Series) -> Floats:
        calendar = self.plan.calendar
        if calendar is None or not self.dated:
            return _floats(cells)
        return np.array([np.nan if pd.isna(day) else calendar.to_time(day.date()) for day in pd.to_datetime(cells)])


def has_due_dates_per_operation(plan: Instance) -> bool:
    given = ~np.isnan(plan.weights)  # a due date always has a weight
    given[np.arange(plan.n_jobs), plan.last_machine] = False
    return bool(given.any())


def _floats(cells: pd.Series) -> Floats:
    return cells.to_numpy(dtype=np.float64, na_value=np.nan)

"""Editing a line's stages or a shop's machines, their changeovers, and how penalties count."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd
import streamlit as st

from pages.components.display.widgets import caption, escape_markdown, own_label, own_words, problems
from pages.components.editing.plan_sheet import PRICES, has_due_dates_per_operation
from pages.components.state.draft import Draft
from stwt_core.model.calendar_text import (
    days_off_text,
    hours_text,
    parse_days_off,
    parse_hours,
    parse_workdays,
    workdays_text,
)
from stwt_core.model.errors import InputError
from stwt_core.model.instance import MAX_CAPACITY, Instance
from stwt_core.model.workcalendar import StageCalendar
from stwt_core.reading.options import PER_DAY
from stwt_core.reporting.wording import money_unit, rate_unit, time_unit

_MOST_IN_A_MATRIX = 60


def is_real_line(plan: Instance) -> bool:
    """Whether the plan uses more than the paper's simple line, so that the editor must show more."""
    return (
        not plan.is_paper_model or plan.families is not None or bool(plan.rates.any() or np.isfinite(plan.caps).any())
    )


def apply_edit(draft: Draft, change: Callable[[], Instance]) -> None:
    """If it fails, the form keeps what was typed."""
    try:
        draft.edit(change())
    except InputError as error:
        problems("This cannot be used, so nothing has changed.", error.problems)
    else:
        st.rerun()


def show_stages(draft: Draft) -> None:
    """The form for the stages or machines, a row each."""
    plan, kinds = draft.instance, st.column_config
    own = [stage or StageCalendar() for stage in plan.stage_calendars]
    rows: dict[str, Any] = {"place": range(plan.n_machines), "name": plan.machines, "crews": plan.own_capacity}
    if plan.is_shop:
        rows |= {"unlimited": plan.unlimited, "efficiency": plan.efficiency}
    else:
        rows["wait"] = np.where(np.ptp(plan.waits, axis=0) > 0, np.nan, plan.waits[0])
    if plan.calendar:
        rows["elapsed"] = plan.calendar_waits
        rows["hours"] = [hours_text(each.hours, each.weekday_hours) for each in own]
        rows["workdays"] = [workdays_text(each.workdays or ()) for each in own]
        rows["downtime"] = [days_off_text(each.downtime) for each in own]
    wait = "Curing, cooling or transport before the next stage; the crew is free meanwhile. Empty: it differs by job."
    config = {
        "place": None,
        "name": kinds.TextColumn(own_words("Machine") if plan.is_shop else "Stage"),
        "unlimited": kinds.CheckboxColumn("No limit", help="Any number at once, as for work sent out.", default=False),
        "efficiency": kinds.NumberColumn("Efficiency", help="Its times are divided by this.", default=1.0),
        "crews": kinds.NumberColumn("Crews or machines", min_value=1, max_value=MAX_CAPACITY, step=1, default=1),
        "wait": kinds.NumberColumn(f"Wait after ({plan.time_unit or 'time'})", help=wait, min_value=0, default=0.0),
        "elapsed": kinds.CheckboxColumn(
            "Wait runs when closed", help="As concrete cures over a weekend.", default=False
        ),
        "hours": kinds.TextColumn("Own hours", help="Such as 0-24, 22-6 or '7-16; Fri 7-12'. Empty: the line's."),
        "workdays": kinds.TextColumn("Own workdays", help="Such as Mon-Sun. Empty: the line's."),
        "downtime": kinds.TextColumn("Away or down", help="Such as 2027-04-19..2027-04-23, with commas between."),
    }
    with st.form(f"stages_{draft.id}", border=False):
        edited = st.data_editor(
            pd.DataFrame(rows),
            key=f"stage_grid_{draft.id}",
            num_rows="dynamic",
            hide_index=True,
            column_config=config,
            placeholder="",
        )
        with st.container(horizontal=True, vertical_alignment="bottom"):
            unit = escape_markdown(time_unit(plan).removesuffix("s"))
            hint = "Site or running costs, paid until the last job ends."
            overhead = st.number_input(
                f"Overhead ({escape_markdown(money_unit(plan))} per {unit})",
                0.0,
                None,
                plan.overhead,
                help=hint,
                width=260,
            )
            overtaking = plan.__getstate__()["overtaking"] if plan.is_shop else _overtaking_choice(plan)
            is_sent = st.form_submit_button(own_label("Apply the machines") if plan.is_shop else "Apply the stages")
    if note := _own_units_note(plan):
        caption(note)
    if is_sent:
        change = _with_machines if plan.is_shop else _with_stages
        apply_edit(draft, lambda: change(plan, edited).replace(overhead=overhead, overtaking=overtaking))


def _overtaking_choice(plan: Instance) -> bool | None:
    rules = {None: "Where a stage has several crews", True: "Yes", False: "No: the same sequence everywhere"}
    hint = (
        "If so, a free crew takes the first job of the sequence that has arrived, and does not wait for an earlier one."
    )
    chosen = list(rules).index(plan.__getstate__()["overtaking"])
    picked = st.selectbox("May a job overtake another?", list(rules.values()), chosen, help=hint, width=300)
    return next(key for key, text in rules.items() if text == picked)


def _own_units_note(plan: Instance) -> str:
    """The units whose usual week is not their machine's."""
    found = []
    for machine, units in enumerate(plan.unit_calendars):
        for unit in range(len(units)):
            weeks = [
                f"{hours_text(each.hours, each.weekday_hours)}, {workdays_text(each.workdays)}"
                for each in (plan.calendar_of(machine, unit), plan.calendars[machine])
            ]
            if weeks[0] != weeks[1]:
                found.append(f"{plan.machines[machine]} · {unit + 1} works {weeks[0]}.")
    return " ".join(found)


def _places(rows: pd.DataFrame) -> list[int | None]:
    return [None if pd.isna(place) else int(place) for place in rows["place"]]


def _machine_fields(plan: Instance, rows: pd.DataFrame) -> dict[str, Any]:
    """What a stage and a shop's machine have in common. Dated hours and hires are not in the grid, and stay."""
    hired = [0 if place is None else len(plan.hired_units[place]) for place in _places(rows)]
    changes: dict[str, Any] = {
        "machines": rows["name"].fillna("").tolist(),
        "capacity": rows["crews"].to_numpy(float, na_value=np.nan) + hired,
    }
    if plan.calendar:
        changes |= {
            "calendar_waits": rows["elapsed"].fillna(False).tolist(),
            "stage_calendars": [],
            "unit_calendars": [],
        }
        texts = rows[["name", "hours", "workdays", "downtime"]].fillna("").to_numpy()
        for place, row in zip(_places(rows), texts, strict=True):
            old = (None if place is None else plan.stage_calendars[place]) or StageCalendar()
            new = replace(_stage_calendar(*row), dated_hours=old.dated_hours, stops=old.stops)
            units = () if place is None else plan.unit_calendars[place]
            changes["stage_calendars"].append(new)
            changes["unit_calendars"].append([unit and _following(unit, old, new) for unit in units])
    return changes


def _following(unit: StageCalendar, old: StageCalendar, new: StageCalendar) -> StageCalendar:
    """A unit's calendar after its machine's has changed. What was the unit's own stays."""
    shared = [name for name in ("hours", "workdays", "weekday_hours") if getattr(unit, name) == getattr(old, name)]
    downtime = (*(each for each in unit.downtime if each not in old.downtime), *new.downtime)
    if new.downtime == old.downtime:
        downtime = unit.downtime
    return replace(unit, downtime=downtime, **{name: getattr(new, name) for name in shared})


def _with_machines(plan: Instance, rows: pd.DataFrame) -> Instance:
    places = _places(rows)
    removed = [machine for machine in range(plan.n_machines) if machine not in places]
    for job, step, choice in np.argwhere(np.isin(plan.alternatives, removed))[:1]:
        raise InputError(
            f"'{plan.machines[plan.alternatives[job, step, choice]]}' cannot be removed: the job '{plan.jobs[job]}' "
            f"names it at step {plan.step_numbers[job, step]}. Change its operations first."
        )
    return plan.with_routes().rearranged(
        machine_places=places,
        unlimited=rows["unlimited"].fillna(False).tolist(),
        efficiency=rows["efficiency"].to_numpy(float, na_value=np.nan),
        **_machine_fields(plan, rows),
    )


def _with_stages(plan: Instance, rows: pd.DataFrame) -> Instance:
    changes = _machine_fields(plan, rows)
    if not has_due_dates_per_operation(plan):  # they stay the job's, if its last stage goes
        last = range(plan.n_jobs), plan.last_step
        changes |= {name: getattr(plan, name)[last] for name in (*PRICES.values(), "due_dates")}
    plan, waits = plan.rearranged(columns=_places(rows), **changes), rows["wait"].to_numpy(float, na_value=np.nan)
    return plan.replace(waits=np.where(np.isnan(waits), plan.waits, waits))


def _stage_calendar(name: str, hours: str, workdays: str, downtime: str) -> StageCalendar:
    usual, by_day = parse_hours(hours, f"{name}: own hours")
    days = parse_workdays(workdays, f"{name}: own workdays") or None
    return StageCalendar(usual, days, parse_days_off(downtime, f"{name}: away or down"), tuple(by_day.items()))


def show_changeovers(draft: Draft) -> None:
    """The form for the changeover times between families."""
    plan, families = draft.instance, draft.instance.family_names
    if plan.families is None and plan.changeovers is None:
        caption(
            "Give the jobs a family in the grid above, such as their colour. "
            "Then enter the changeovers between them here."
        )
        return
    if len(families) > _MOST_IN_A_MATRIX:
        caption(
            f"{len(families)} families are too many to edit here. Open their changeovers as a sheet, with the plan."
        )
        return
    busiest = 0 if plan.changeovers is None else int(plan.changeovers.sum(axis=(1, 2)).argmax())
    stage = plan.machines.index(st.selectbox("Changeovers at", plan.machines, busiest, width=300))
    table = (
        np.zeros((plan.n_machines, len(families), len(families)))
        if plan.changeovers is None
        else plan.changeovers.copy()
    )
    config = {str(k): st.column_config.NumberColumn(name, min_value=0) for k, name in enumerate(families)}
    rows = pd.DataFrame({"from": families} | {str(k): table[stage, :, k] for k in range(len(families))})
    with st.form(f"changeovers_{draft.id}_{stage}", border=False):
        caption(f"The time from a row's family to a column's, in {time_unit(plan)}.")
        config["from"] = st.column_config.TextColumn("From ↓ to →", disabled=True)
        edited = st.data_editor(rows, key=f"matrix_{draft.id}_{stage}", hide_index=True, column_config=config)
        is_sent = st.form_submit_button("Apply the changeovers")
    if is_sent:
        table[stage] = edited.drop(columns="from").to_numpy(float, na_value=0.0)
        apply_edit(draft, lambda: plan.replace(changeovers=table))


def show_day_count(draft: Draft) -> None:
    """The choice of calendar or working days late, if the plan has a calendar and daily penalties."""
    plan = draft.instance
    if plan.calendar and plan.rates.any():
        key, now = f"per_day_{draft.id}", "calendar" if plan.calendar_rates else "working"
        st.radio(
            "Days late",
            list(PER_DAY),
            list(PER_DAY).index(now),
            PER_DAY.__getitem__,
            key=key,
            horizontal=True,
            on_change=lambda: draft.edit(plan.with_rates_per(st.session_state[key])),
        )


def offer_daily_penalties(draft: Draft) -> None:
    """For a plan of flat penalties, in which a good order gives up a job."""
    plan = draft.instance
    day = "calendar day" if plan.calendar else escape_markdown(rate_unit(plan))
    with st.popover("No date should be given up? Charge by the day", icon=":material/event_repeat:"):
        caption(
            "A flat penalty is the same however late a job is, so a job that cannot be saved goes "
            "last. A penalty that grows keeps every job pressing."
        )
        share = st.number_input(f"Share of today's penalty for each {day} late (%)", 0.01, 100.0, 10.0, 1.0)
        if st.button("Use penalties by the day", type="primary"):
            rates = plan.weights * share / 100
            apply_edit(
                draft, lambda: plan.replace(weights=0 * rates, rates=rates, calendar_rates=plan.calendar is not None)
            )

"""Next week's export, read as this week's was: with the same answers, calendar, stages and settings."""

from collections.abc import Sequence
from dataclasses import fields, replace
from functools import partial
from typing import Any

import numpy as np

from stwt_core.model.adjustments import Adjustments
from stwt_core.model.changeovers import for_families
from stwt_core.model.errors import InputError
from stwt_core.model.instance import Instance
from stwt_core.model.workcalendar import TIME_UNITS
from stwt_core.projects.project import Project, recipe_of
from stwt_core.projects.sources import ProjectReading
from stwt_core.reading.cells.grid import listing, quoted
from stwt_core.reading.options import ReadOptions
from stwt_core.reading.parts import File
from stwt_core.reading.plans import Reading, preview


def options_from(project: Project, files: Sequence[File], given: ReadOptions = ReadOptions()) -> ReadOptions:
    """The project's recipe, as far as it fits these files. What is `given` goes before it."""
    recipe, plan = project.recipe or ReadOptions(), project.instance
    calendar = plan.calendar and replace(plan.calendar, unit=plan.given_unit or plan.time_unit)
    sheets = preview(files, replace(recipe, roles=None, sheets=None, instance=None))
    names = [sheet.name for sheet in sheets]
    kinds = {name: kind for name, kind in (recipe.sheets or {}).items() if name in names}
    instance = recipe.instance if recipe.instance in names or isinstance(recipe.instance, int) else None
    recipe = replace(recipe, calendar=calendar, sheets=kinds or None, instance=instance)
    columns = {
        sheet.name: {each.key for each in sheet.columns} for sheet in preview(files, replace(recipe, roles=None))
    }
    roles = {}
    for key, role in (recipe.roles or {}).items():
        sheet, _, column = key.rpartition("!")
        if column in columns.get(sheet, ()):
            roles[key] = role
        elif found := next((each for each in (key, column) if any(each in keys for keys in columns.values())), None):
            roles[found] = role  # a CSV file's name changes from week to week
    own = {each.name: value for each in fields(given) if (value := getattr(given, each.name)) not in (None, {})}
    both: dict[str, Any] = {
        "roles": roles | dict(given.roles or {}) or None,
        "sheets": kinds | dict(given.sheets or {}) or None,
    }
    return replace(recipe, **own | both)


def renewed(project: Project, reading: Reading, options: ReadOptions) -> ProjectReading:
    """The project with the jobs that were read, and notes on what it kept."""
    old, new = project.instance, reading.instance
    kinds = {sheet.kind for sheet in reading.sheets}
    notes = (
        [f"Kept from the project: {listing(kept, 20)}."] if (kept := list(changes := _line_of(old, new, kinds))) else []
    )
    notes = [note.replace("_", " ") for note in notes]
    if gone := [quoted(name) for name in old.machines if name not in new.machines]:
        notes.append(f"The file has no stage {listing(gone)}, so the project's settings for it were not used.")
    plan = new.replace(
        **changes, name=old.name, words=old.words, frozen=[job for job in old.names(old.frozen) if job in new.jobs]
    )
    if old.as_of is not None and plan.as_of is None:
        plan = _with_progress_of(old, plan)
        notes.append("The progress entered so far was kept, for the jobs that remain.")
    multipliers = project.adjustments
    adjustments = Adjustments(
        {name: factor for name, factor in multipliers.machine_weights.items() if name in plan.machines},
        {name: factor for name, factor in multipliers.job_priorities.items() if name in plan.jobs},
        multipliers.due_factor,
    )
    search = replace(project.options, start=None)
    project = replace(
        project, instance=plan, adjustments=adjustments, options=search, order=None, recipe=recipe_of(options)
    )
    return ProjectReading(
        project.plan,
        (*reading.notes, *notes),
        reading.choices,
        reading.layout,
        reading.columns,
        reading.sheets,
        project,
    )


def _with_progress_of(old: Instance, new: Instance) -> Instance:
    old = old.replace(calendar=new.calendar) if new.calendar else old
    rows, columns = (
        [names.index(name) if name in names else None for name in now]
        for names, now in ((old.jobs, new.jobs), (old.machines, new.machines))
    )
    taken = partial(old.arrays()["remaining"].taken, places={"job": rows, "machine": columns})
    fields = ("actual_start", "actual_finish", "remaining", "actual_start_dates", "actual_finish_dates")
    return new.replace(
        as_of=old.as_of, as_of_date=old.as_of_date, **{name: taken(getattr(old, name)) for name in fields}
    )


def _line_of(old: Instance, new: Instance, sheets: set[str]) -> dict[str, Any]:
    """What the project says of the line, where the file says nothing."""
    if old.time_unit != new.time_unit and {old.time_unit, new.time_unit} <= set(TIME_UNITS):
        if new.calendar is None:
            raise InputError(f"The file's times are in {new.time_unit}, and the project's in {old.time_unit}.")
        old = old.replace(calendar=new.calendar)
    places = [old.machines.index(name) if name in old.machines else None for name in new.machines]

    def by_stage(values: Any, default: Any) -> list[Any]:
        return [default if place is None else values[place] for place in places]

    changes: dict[str, Any] = {}
    if "stages" not in sheets:
        if new.capacity.max() == 1 < old.capacity.max():
            changes["capacity"] = by_stage(old.capacity, 1)
        if old.waits.any() and not new.waits.any():
            changes["waits"] = by_stage(np.median(old.waits, axis=0), 0)
            changes |= {"calendar_waits": by_stage(old.calendar_waits, False)} if any(old.calendar_waits) else {}
        if any(old.stage_calendars) and not any(new.stage_calendars):
            changes["stage_calendars"] = by_stage(old.stage_calendars, None)
    for name in ("spreads", "setback_chances", "setback_times"):
        is_default = old.arrays()[name].is_default
        if is_default(getattr(new, name)) and not is_default(usual := np.median(getattr(old, name), axis=0)):
            changes[name] = by_stage(usual, np.nan)
    if old.changeovers is not None and new.changeovers is None:
        # The families may have come from a label, such as the colour.
        label = next((name for name, texts in old.labels.items() if texts == old.families and name in new.labels), None)
        if new.families is None and label:
            new = new.replace(families=[text or job for text, job in zip(new.labels[label], new.jobs, strict=True)])
            changes["families"] = new.families
        table = for_families(old.changeovers, old.family_names, new.family_names)
        changes["changeovers"] = by_stage(table, np.zeros(table.shape[1:]))
        if unknown := [quoted(family) for family in new.family_names if family not in old.family_names]:
            changes["warnings"] = [
                *new.warnings,
                f"The project has no changeovers for {listing(unknown)}, so they take none.",
            ]
    if old.overtaking != (old.capacity.max() > 1) and "line" not in sheets:
        changes["overtaking"] = old.overtaking
    return changes | {
        name: getattr(old, name) for name in ("overhead", "currency") if getattr(old, name) and not getattr(new, name)
    }

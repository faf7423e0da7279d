"""One user's session: the plans opened, and the settings that every page works from."""

from dataclasses import dataclass, replace

import streamlit as st

from pages.components.state.draft import Draft
from pages.components.state.workspace import FILE, Workspace
from pages.components.tab import settings
from pages.components.tab.cookie import browser_key
from stwt_core.model.generate import taillard
from stwt_core.model.instance import Instance
from stwt_core.model.uncertainty import KINDS, Uncertainty
from stwt_core.projects.project import Project
from stwt_core.projects.sources import open_example
from stwt_core.reporting.wording import describe_uncertainty, percent
from stwt_core.search.options import SearchOptions

RECOMMENDED = "recommended"
MOST_WEIGHT = 5.0
DUE_FACTORS = (0.5, 2.0)


@dataclass(frozen=True)
class PageInputs:
    """What one run of a page shows. `plan` is the draft with its adjustments made."""

    draft: Draft
    plan: Instance
    uncertainty: Uncertainty
    options: SearchOptions
    scenarios: int | None
    copies: int

    @property
    def key(self) -> tuple:
        """All that results depend on."""
        return self.plan.digest, self.uncertainty, self.uncertainty.key_for(self.plan), self.options, self.scenarios

    @property
    def settings_text(self) -> str:
        """For a download, so that it can be told from one at other settings."""
        parts = [describe_uncertainty(self.uncertainty, self.plan), *self.draft.multipliers]
        if self.options.cvar is not None:
            parts.append(f"planned for the worst {percent(self.options.cvar)} of outcomes")
        return "; ".join(parts)

    def project(self, order: tuple[str, ...] | None) -> Project:
        """The draft with this run's settings, and `order` as the chosen one."""
        return replace(
            self.draft.project,
            order=order,
            uncertainty=self.uncertainty,
            options=self.options,
            scenarios=self.scenarios,
        )


def session() -> Workspace:
    """This tab's state, begun from the URL."""
    if "session" not in st.session_state:
        st.session_state["session"] = fresh = Workspace(browser=browser_key())
        fresh.has_projects = fresh.last_project() is not None
        ignored = settings.read_url()
        if st.session_state["plan"] == FILE:
            st.session_state["plan"] = settings.SETTINGS["plan"].default
            fresh.notices.append("This link names no project. Your saved ones are listed under Projects.")
        else:
            ignored += _adjust_from_url(current_draft())
        if ignored:
            fresh.notices.append(f"The link's {', '.join(ignored)} made no sense, so the default stands.")
    return st.session_state["session"]


def current_draft() -> Draft:
    """The plan that is chosen in the sidebar."""
    state, workspace = st.session_state, session()
    chosen = state["plan"]
    if chosen == FILE:
        return workspace.draft
    if chosen != "taillard":
        return workspace.view_example(chosen, lambda: open_example(chosen).instance)
    name, seed, weights = state["instance"], state["data_seed"], tuple(state["weight_range"])
    return workspace.view_example(name, lambda: taillard(name, seed=seed, weight_range=weights), (seed, weights))


def current_inputs() -> PageInputs:
    """The chosen draft with the sidebar's settings. Raises `InputError` if its multipliers go too far."""
    draft = current_draft()
    plan = draft.adjustments.apply(draft.instance)
    options = settings.current_options(draft.search)
    uncertainty = settings.current_uncertainty(plan, draft.history)
    return PageInputs(draft, plan, uncertainty, options, st.session_state["scenarios"], st.session_state["copies"])


def open_project(project: Project, *, has_settings: bool = False, renews: bool = False) -> None:
    """Make it the plan in use. Call it from a callback, before the sidebar is drawn."""
    session().import_file(project, renews=renews)
    show_project(has_settings=has_settings)
    if not (has_settings or renews or KINDS[st.session_state["uncertainty"]].random_times):
        session().notices.append(
            "The sidebar's settings go on to this plan: its durations count as exact, and its due dates as uncertain. "
            "If that is not so, change “What is uncertain”."
        )


def show_project(*, has_settings: bool) -> None:
    """Turn the pages to the project that was just opened. Without settings of its own, it gets the sidebar's."""
    if has_settings:
        settings.adopt(session().draft.project)
    st.session_state.update(plan=FILE, shown_order=None, second_order="none")


def keep_in_url(draft: Draft) -> None:
    """Write the link: a saved project's key, or else the settings and multipliers."""
    if draft.saved_as:  # its settings are saved with it, and an older link must not bring older ones back
        settings.write_url({"project": draft.saved_as.key}, only=settings.NOT_IN_A_PROJECT)
        return
    more = {"due_factor": settings.as_text(draft.due_factor)} if draft.due_factor != 1 else {}
    if draft.machine_weights:
        more["weights"] = settings.as_text([draft.machine_weights.get(name, 1) for name in draft.instance.machines])
    if session().has_projects:  # a bare link would lead to the last of them
        more["plan"] = st.session_state["plan"]
    settings.write_url(more)


def _adjust_from_url(draft: Draft) -> list[str]:
    ignored, query = [], st.query_params
    try:
        draft.scale_due_dates(settings.within(*DUE_FACTORS)(query.get("due_factor", "1")))
    except ValueError:
        ignored.append("due_factor")
    try:
        if "weights" in query:
            factors = map(settings.within(0, MOST_WEIGHT), query["weights"].split(","))
            weights = dict(zip(draft.instance.machines, factors, strict=True))  # all are checked before one is taken
            for machine, factor in weights.items():
                draft.weigh_machine(machine, factor)
    except ValueError:
        ignored.append("weights")
    return ignored

"""The sidebar's settings. Each lives in the session under its name, and in the URL unless it is the default."""

import math
from collections.abc import Callable, Collection, Sequence
from dataclasses import replace
from typing import Any, NamedTuple

import streamlit as st

from stwt_core.analysis.stability import DEFAULT_COPIES
from stwt_core.model.generate import TAILLARD
from stwt_core.model.history import History
from stwt_core.model.instance import Instance
from stwt_core.model.uncertainty import KINDS, Uncertainty, paper_lambda
from stwt_core.projects.project import Project
from stwt_core.projects.sources import EXAMPLES, OPENING_EXAMPLE
from stwt_core.search.options import SearchOptions

MAX_SEED = 10**9
MAX_SCENARIOS = 200_000
MAX_COPIES = 2000
NOT_IN_A_PROJECT = ("paper_lambda", "copies", "decimal_comma")  # so its link carries them


class Setting(NamedTuple):
    """A setting's default, and how its text in a link is read."""

    default: Any
    parse: Callable[[str], Any]  # raises ValueError for nonsense


def _among(choices: Collection[str]) -> Callable[[str], str]:
    return lambda text: list(choices)[list(choices).index(text)]


def within(low: float, high: float, kind: Callable[[str], Any] = float) -> Callable[[str], Any]:
    """A parser that raises `ValueError` outside `low` to `high`, inclusive."""

    def parse(text: str) -> Any:
        if not low <= (value := kind(text)) <= high:
            raise ValueError(text)
        return value

    return parse


def _flag(text: str) -> bool:
    return _among(("0", "1"))(text) == "1"


def _weight_range(text: str) -> tuple[int, int]:
    low, high = sorted(map(within(0, 100, int), text.split(",")))
    return low, high


SETTINGS = {
    "plan": Setting(OPENING_EXAMPLE, _among((*EXAMPLES, "taillard", "file"))),
    "instance": Setting("ta001", _among(TAILLARD)),
    "data_seed": Setting(0, within(0, MAX_SEED, int)),
    "weight_range": Setting((1, 10), _weight_range),
    "uncertainty": Setting("normal-times", _among(KINDS)),
    "alpha": Setting(0.2, within(0, 10)),
    "c": Setting(0.1, within(0, 10)),
    "lambda": Setting(1.0, within(1e-12, 1e12)),
    "paper_lambda": Setting(False, _flag),
    "scale": Setting(1.0, within(0, 10)),
    "triangular": Setting(False, _flag),
    "correlation": Setting(0.0, within(0, 1)),
    "due_dates_too": Setting(False, _flag),
    "beta": Setting(0.1, within(0, 10)),
    "w2_variance": Setting(False, _flag),
    "cvar": Setting(False, _flag),
    "cvar_percent": Setting(10.0, within(0.01, 100)),
    "effort": Setting(1.0, within(0.01, 64)),
    "seed": Setting(0, within(0, math.inf, int)),
    "scenarios": Setting(None, within(2, MAX_SCENARIOS, int)),
    "copies": Setting(DEFAULT_COPIES, within(2, MAX_COPIES, int)),
    "decimal_comma": Setting(False, _flag),
}


def names_in_url() -> set[str]:
    """Those of the link's parameters that are ours."""
    return set(st.query_params) & {*SETTINGS, "weights", "due_factor", "project"}


def read_url() -> list[str]:
    """Take a new session's settings from the URL. Returns the names whose values are nonsense."""
    ignored = []
    if names_in_url() - {"project"}:  # release 1.0 left its default out of links
        st.session_state.setdefault("plan", "road")
    for name, setting in SETTINGS.items():
        st.session_state.setdefault(name, setting.default)
        if name in st.query_params:
            try:
                st.session_state[name] = setting.parse(st.query_params[name])
            except ValueError:
                ignored.append(name)
    return ignored


def write_url(more: dict[str, str], only: Collection[str] = SETTINGS) -> None:
    """Put `more` in the link, and those settings among `only` that are not at their defaults."""
    changed = {name: value for name, each in SETTINGS.items() if (value := st.session_state[name]) != each.default}
    wanted = {name: as_text(value) for name, value in changed.items() if name in only} | more
    if wanted and "plan" in only:
        wanted = {"plan": st.session_state["plan"]} | wanted
    if st.query_params.to_dict() != wanted:
        st.query_params.from_dict(wanted)


def as_text(value: object) -> str:
    """A value as it stands in a link."""
    if isinstance(value, tuple | list):
        return ",".join(map(as_text, value))
    return str(int(value)) if isinstance(value, bool) else str(value).removesuffix(".0")


def current_uncertainty(plan: Instance, history: History | None) -> Uncertainty:
    """The uncertainty that the sidebar describes, for this plan."""
    state = st.session_state
    more = {name: state[name] for name in ("scale", "triangular", "correlation", "due_dates_too")}
    rate = _rate_by_rule(plan) if state["paper_lambda"] else state["lambda"]
    return Uncertainty(
        state["uncertainty"],
        state["alpha"],
        state["c"],
        rate,
        state["beta"],
        state["w2_variance"],
        **more,
        history=history,
    )


def _rate_by_rule(plan: Instance) -> float:
    return min(paper_lambda(plan), 1e12)


def current_options(saved: SearchOptions) -> SearchOptions:
    """`saved` holds what a project file set and the sidebar has no control for."""
    state = st.session_state
    cvar = state["cvar_percent"] / 100 if state["cvar"] else None
    return replace(saved, seed=state["seed"], effort=state["effort"], cvar=cvar)


def adopt(project: Project) -> None:
    """Take a project's settings. Call it before the sidebar is drawn."""
    uncertainty, options = project.uncertainty, project.options
    follows_rule = st.session_state["paper_lambda"] and uncertainty.lam == _rate_by_rule(project.plan)
    st.session_state.update(
        {
            "uncertainty": uncertainty.kind,
            "lambda": uncertainty.lam,
            "paper_lambda": follows_rule,
            **{name: getattr(uncertainty, name) for name in ("alpha", "c", "beta", "scale", "correlation")},
            **{name: bool(getattr(uncertainty, name)) for name in ("triangular", "due_dates_too")},
            "w2_variance": bool(uncertainty.w2_variance),
            "cvar": options.cvar is not None,
            "cvar_percent": float(f"{100 * (options.cvar or 0.1):.14g}"),
            "effort": options.effort,
            "seed": options.seed,
            "scenarios": project.scenarios,
        }
    )


def steps(present: float, usual: Sequence[float], label: Callable[[float], str]) -> list[float]:
    """A slider's steps with the present value. Streamlit tells steps apart by label, so it displaces its like."""
    return sorted({label(step): step for step in (*usual, present)}.values())


def top(name: str, usual: float) -> Any:
    """A control's upper end: the usual one, or more where a link or a project file set more."""
    return type(usual)(max(usual, math.ceil(10 * (st.session_state[name] or 0)) / 10))

"""The planner's own order: move a job, paste an order, or freeze what has started."""

import csv
from collections.abc import Sequence

import streamlit as st

from pages.components.desk import Desk
from pages.components.widgets import caption, literal, problems
from pages.components.work import computed
from stwt_core.comparison import Comparison
from stwt_core.errors import InputError
from stwt_core.evaluation import evaluate
from stwt_core.instance import Order
from stwt_core.search.algorithms import OWN
from stwt_core.verdicts import change_verdict


def show_what_if(desk: Desk, found: Comparison, shown: Order) -> None:
    """Changes start from the order `shown`."""
    with st.expander("What if: change the order, or freeze jobs that have started"):
        move, paste, freeze = st.tabs(["Move a job", "Paste an order", "Freeze started jobs"])
        with move:
            _move_controls(desk, shown)
        with paste:
            st.text_area("Every job's name, one a line or with commas between", key="pasted_order")
            st.button("Use this order", on_click=_paste, args=(desk,))
        with freeze:
            _freeze_controls(desk, shown)
    with st.container():
        if causes := st.session_state.pop("order_problems", None):
            problems("That order cannot be used, so nothing has changed.", causes)
        if desk.draft.order is not None:
            _show_change(desk, found, desk.plan.order(desk.draft.order))


def _move_controls(desk: Desk, shown: Order) -> None:
    plan, frozen = desk.plan, len(desk.plan.frozen)
    if plan.n_jobs - frozen < 2:
        st.caption("No job can be moved.")
        return
    with st.container(horizontal=True, vertical_alignment="bottom"):
        st.selectbox("Job", [job for k, job in enumerate(plan.jobs) if k not in plan.frozen], key="moved_job")
        st.number_input("To position", frozen + 1, plan.n_jobs, key=f"target_{frozen}_{plan.n_jobs}")
        st.button("Move", on_click=_move, args=(desk, plan.names(shown), f"target_{frozen}_{plan.n_jobs}"))


def _freeze_controls(desk: Desk, shown: Order) -> None:
    plan = desk.plan
    with st.container(horizontal=True, vertical_alignment="bottom"):
        key = f"freeze_{desk.draft.id}"
        st.number_input("Jobs already started, from the top of this order", 0, plan.n_jobs, len(plan.frozen), key=key)
        st.button("Freeze and re-optimise the rest", on_click=_freeze, args=(desk, shown, key))
    caption(f"Frozen on every page: {', '.join(plan.names(plan.frozen))}." if plan.frozen else "No job is frozen.")


def _take(desk: Desk, names: Sequence[str]) -> None:
    try:
        desk.plan.order(names)
    except InputError as error:
        st.session_state["order_problems"] = error.problems
    else:
        desk.draft.order = tuple(names)
        st.session_state["shown_order"] = OWN


def _move(desk: Desk, names: list[str], target_key: str) -> None:
    job = st.session_state["moved_job"]
    others = [name for name in names if name != job]
    others.insert(st.session_state[target_key] - 1, job)
    _take(desk, others)


def _paste(desk: Desk) -> None:
    names, known = [], set(desk.plan.jobs)
    for line in filter(None, map(str.strip, st.session_state["pasted_order"].splitlines())):
        separator = next((sign for sign in "\t→;," if sign in line), " " if known >= set(line.split()) else ",")
        parts = [line] if line in known else next(csv.reader([line], delimiter=separator, skipinitialspace=True))
        names += [part.strip() for part in parts if part.strip()]
    _take(desk, names)


def _freeze(desk: Desk, shown: Order, key: str) -> None:
    draft = desk.draft
    draft.edit(draft.instance.replace(frozen=shown[: st.session_state[key]]))
    st.session_state["shown_order"] = "recommended"


def _show_change(desk: Desk, found: Comparison, own: Order) -> None:
    plan, options = desk.plan, desk.options
    evaluation = computed(
        "Evaluate your order",
        (desk.key, own),
        lambda run: evaluate(plan, own, desk.uncertainty, scenarios=desk.scenarios, seed=options.seed, run=run),
    )
    if evaluation is None:
        return
    change = evaluation.minus(found.evaluations[found.recommended], options.cvar)
    with st.container(horizontal=True, vertical_alignment="center"):
        (st.warning if change.low > 0 else st.success)(literal(change_verdict(change, plan, options.cvar)))
        st.button("Discard your order", on_click=setattr, args=(desk.draft, "order", None))

"""Work behind a page: a button if it is long, progress, a stop button, and no orphans.

A job runs on its own thread while the page waits. Streamlit ends a waiting page on any click, and
when its tab closes; the job then ends too, unless a rerun takes it up again at once.
"""

import math
import threading
import time
from collections.abc import Callable
from concurrent.futures import Future
from typing import Any, TypeVar

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from pages.components.display.widgets import NOTHING_YET, STOPPED, escape_markdown, note_stop, problems
from stwt_core.model.errors import OUT_OF_MEMORY, InputError
from stwt_core.runtime.running import Run, duration, is_done
from stwt_core.runtime.store import Store

T = TypeVar("T")

LONG_SECONDS = 4.0
_QUIET_SECONDS = 0.4
_GRACE_SECONDS = 1.0
_REDRAW_SECONDS = 0.3


class _Abandoned(Exception):
    pass


class _Job:
    def __init__(self, key: object, compute: Callable[[Run], Any]) -> None:
        self.key = key
        self.future: Future = Future()
        self.progress = (0.0, "Starting")
        self.watchers: set[int] = set()
        self.orphan_at = time.monotonic() + _GRACE_SECONDS
        self.superseded = False
        self.is_noted = False  # in the store, as done
        self.run = Run(progress=self._report, store=store())
        threading.Thread(target=self._work, args=(compute,), name="stwt-job", daemon=True).start()

    @property
    def is_abandoned(self) -> bool:
        return isinstance(self.future.exception(), _Abandoned) if self.future.done() else self.superseded

    def _report(self, fraction: float, text: str) -> None:
        if self.superseded or (not self.watchers and time.monotonic() > self.orphan_at):
            raise _Abandoned
        self.progress = (fraction, text)

    def _work(self, compute: Callable[[Run], Any]) -> None:
        try:
            self.future.set_result(compute(self.run))
        except _Abandoned:
            self.future.set_exception(_Abandoned())  # a fresh one, whose traceback holds no arrays
        except MemoryError:
            self.future.set_exception(InputError(OUT_OF_MEMORY))
        except Exception as error:
            self.future.set_exception(error)


@st.cache_resource(show_spinner=False)
def store() -> Store:
    """The store of results, which all users share."""
    return Store()


def computed(
    what: str,
    key: object,
    compute: Callable[[Run], T],
    seconds: float = 0.0,
    patience: float = LONG_SECONDS,
    *,
    has_figures: Callable[[T], object] = lambda _: True,
) -> T | None:
    """`compute`'s result for `key`, or None while it waits for its button. `what` is that button's text.

    It waits if `seconds`, the guess of its time, is above `patience` and it was not done before.
    After a stop, a result that `has_figures` denies is None too.
    """
    jobs: dict[str, _Job] = st.session_state.setdefault("jobs", {})
    place, job = st.empty(), jobs.get(what)
    if job is None or job.key != key or job.is_abandoned:
        for other in jobs.values():
            other.superseded = True
        if seconds > patience and not store().get(("done", what, key)):
            with place.container(horizontal=True, vertical_alignment="center"):
                pressed = st.button(what, type="primary", icon=":material/play_arrow:", key=f"start_{what}")
                st.caption(f"It takes about {duration(seconds)}, and you can stop it.")
            if not pressed:
                return None
        job = jobs[what] = _Job(key, compute)
    _wait(job, place, what)
    try:
        result = job.future.result()
    except _Abandoned:
        st.rerun()
    except InputError as error:
        problems("This cannot be worked out.", error.problems)
        return None
    if job.run.stop.is_set():
        with place.container(horizontal=True, vertical_alignment="center"):
            st.warning(STOPPED if has_figures(result) else NOTHING_YET)
            st.button("Run it in full", key=f"again_{what}", on_click=_restart, args=(what, compute))
        if not has_figures(result):
            return None
        note_stop()
    elif seconds > _QUIET_SECONDS and not job.is_noted:
        store().put(("done", what, key), True)
        job.is_noted = True
    return result


def is_at_hand(what: str, key: object) -> bool:
    """Whether `computed` would not have to wait for long: this tab has its result, or the store has."""
    job = st.session_state.get("jobs", {}).get(what)
    if job is not None and job.key == key and job.future.done() and not job.is_abandoned:
        return True
    return bool(store().get(("done", what, key)))


def _restart(what: str, compute: Callable[[Run], Any]) -> None:
    jobs = st.session_state["jobs"]
    jobs[what] = _Job(jobs[what].key, compute)


def _wait(job: _Job, place: Any, what: str) -> None:
    job.watchers.add(threading.get_ident())
    try:
        if not is_done(job.future, _QUIET_SECONDS):
            with place.container(horizontal=True, vertical_alignment="center"):
                bar = st.progress(0.0)
                st.button("Stop", icon=":material/stop:", key=f"stop_{what}", on_click=job.run.stop.set)
            _follow_progress(job, bar)
        place.empty()
    finally:
        job.orphan_at = time.monotonic() + _GRACE_SECONDS
        job.watchers.discard(threading.get_ident())


def _follow_progress(job: _Job, bar: DeltaGenerator) -> None:
    """Redraw the bar sparingly. A steady stream of messages takes a core, and the browser then draws no new control."""
    shown, shown_at = None, -math.inf
    while not is_done(job.future, 0.05):
        st.session_state.get("jobs")  # Streamlit ends a page after a click only when the page next calls on it
        if job.progress != shown and time.monotonic() - shown_at >= _REDRAW_SECONDS:
            shown, shown_at = job.progress, time.monotonic()
            fraction, text = shown
            bar.progress(fraction, escape_markdown(text))

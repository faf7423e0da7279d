"""Timing a slider's move inside the browser."""

import statistics
from collections.abc import Sequence
from typing import Any, NamedTuple

from tests.pages.browsing import settle, slider

LAPTOP = {"width": 1366, "height": 768}
# Plotly draws after the server has finished, so the page is complete at its last change before a quiet spell.
_TIMER = """() => { window.timing = new Promise(done => {
    const app = document.querySelector("[data-test-script-state]"), QUIET_MS = 700;
    const sentence = () => app.querySelector("[data-testid=stAlertContentInfo]")?.textContent, before = sentence();
    let began, answered, quiet, ran = false;
    addEventListener("keydown", () => began = performance.now(), {once: true, capture: true});
    const watcher = new MutationObserver(() => {
        const now = (performance.now() - began) / 1000;
        if (sentence() && sentence() !== before) answered ??= now;
        clearTimeout(quiet);
        if (app.dataset.testScriptState !== "notRunning") ran = true;
        else if (ran) quiet = setTimeout(() => { watcher.disconnect(); done([answered ?? now, now]); }, QUIET_MS);
    });
    watcher.observe(app, {attributes: true, childList: true, characterData: true, subtree: true});
}) }"""


class Timing(NamedTuple):
    """Seconds from the key press until the sentence has changed, and until the whole page is drawn."""

    answer: float
    page: float


def seconds_after(page: Any, label: str, key: str) -> Timing:
    """Press `key` once on the slider with this label."""
    page.evaluate(_TIMER)
    slider(page, label).press(key)
    timing = Timing(*page.evaluate("window.timing"))
    settle(page)
    return timing


def median_and_longest(seconds: Sequence[float]) -> str:
    """For a table's cell."""
    return f"{statistics.median(seconds):.2f} ({max(seconds):.2f})"

"""The first five minutes, in Chromium: the start after a fresh install, and the sliders on the opening example."""

import os
import shutil
import statistics
import sys
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from playwright.sync_api import expect, sync_playwright

from benchmarks.common import ROOT, print_table
from benchmarks.slider_timing import LAPTOP, median_and_longest, seconds_after
from tests.pages.browsing import CHROMIUM, QUIET, answer, serving, slider, visit, watched
from tests.servers import free_port, started

STARTS, MOVES = 3, 7
PAGES = ("compare", "stability", "schedule", "sensitivity")
# A slider's label, and the uncertainty under which it shows.
SLIDERS = {
    "α": ("Spread of durations", "normal-times"),
    "c": ("Spread of due dates", "normal-due"),
    "λ": ("Steadiness", "erlang-times"),
    "A weight": ("Weld", "normal-times"),
}


def fresh_start(browser: Any) -> list[float]:
    """Seconds from `streamlit run` in a copy with nothing compiled, until each part of the first screen shows."""
    with tempfile.TemporaryDirectory() as folder:
        for name in ("stwt_core", "pages", ".streamlit"):
            shutil.copytree(ROOT / name, Path(folder, name), ignore=shutil.ignore_patterns("__pycache__"))
        shutil.copy(ROOT / "dashboard.py", folder)
        port = free_port()
        command = [sys.executable, "-m", "streamlit", "run", "dashboard.py", "--server.headless=true"]
        places = dict.fromkeys(("NUMBA_CACHE_DIR", "STWT_CACHE_DIR", "STWT_DATA_DIR"), folder)
        page, began = browser.new_page(viewport=LAPTOP), time.perf_counter()
        chart = page.get_by_test_id("stMain").get_by_test_id("stPlotlyChart").first
        parts = (
            slider(page, "Spread of durations"),
            page.get_by_test_id("stProgress"),
            chart.get_by_text("Tabu W1, stochastic"),
            answer(page).filter(has_text="Robust"),
        )
        seconds = []
        with started([*command, f"--server.port={port}"], port, cwd=folder, env=os.environ | places):
            page.goto(f"http://127.0.0.1:{port}", wait_until="commit")
            for part in parts:
                while not part.is_visible():  # Playwright's own waiting looks only twice a second
                    assert time.perf_counter() - began < 90, f"{part} never showed."
                    page.wait_for_timeout(100)
                seconds.append(time.perf_counter() - began)
        page.close()
    return seconds


def start_rows(browser: Any) -> Iterator[tuple[str, str]]:
    """A row for each part of the first screen."""
    parts = ("The page and its sliders", "Progress", "The paper's comparison", "Our searches beside it")
    by_part = zip(*(fresh_start(browser) for _ in range(STARTS)), strict=True)
    for part, seconds in zip(parts, by_part, strict=True):
        yield part, f"{statistics.median(seconds):.1f} ({max(seconds):.1f})"


def slider_rows(browser: Any, url: str) -> Iterator[list[str]]:
    """A row a page, and a column a slider. Every move is to a value that the server has not seen."""
    for seed, name in enumerate(PAGES):  # so that no page finds another's results stored
        row = [name.title()]
        for label, kind in SLIDERS.values():
            page = watched(browser.new_page(viewport=LAPTOP))
            visit(page, f"{url}/{name}?plan=metalwork&uncertainty={kind}&seed={seed}")
            row.append(median_and_longest([seconds_after(page, label, "ArrowRight").page for _ in range(MOVES)]))
            page.close()
        yield row


def main() -> None:
    expect.set_options(90_000)
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=CHROMIUM, args=QUIET)
        print_table("After a fresh install: median (longest), in s", ("Shows", "After"), start_rows(browser))
        with tempfile.TemporaryDirectory() as folder, serving([sys.executable, "-m", "stwt_core"], folder) as (url, _):
            heading = "A slider on the opening example, until all is drawn: median (longest), in s"
            print_table(heading, ("Page", *SLIDERS), slider_rows(browser, url))

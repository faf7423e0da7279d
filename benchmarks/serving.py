"""The dashboard in Chromium: how soon a slider is answered on a shop, and five users at once."""

import sys
import tempfile
from collections.abc import Iterator
from typing import Any

import psutil
from playwright.sync_api import expect, sync_playwright

from benchmarks.common import loose, print_table
from benchmarks.slider_timing import LAPTOP, median_and_longest, seconds_after
from stwt_core import Uncertainty, compare, plan_csv, taillard
from stwt_core.reporting.verdicts import comparison_headline
from tests.pages.browsing import CHROMIUM, QUIET, answer, serving, settle, slider, switch_to, upload, visit, watched

USERS, CHANGES, MOVES = 5, 200, 7
_SLIDER = "Spread of durations"


def response_times(browser: Any, url: str) -> Iterator[tuple[str, ...]]:
    """A row a page: the median and longest times, for new and for stored results."""
    for place, name in enumerate(("overview", "schedule", "week", "delays", "progress", "compare", "stability")):
        page = watched(browser.new_page(viewport=LAPTOP))
        visit(page, f"{url}/{name}?plan=site&seed={place}")  # no page finds another's results stored
        new = [seconds_after(page, _SLIDER, "ArrowRight") for _ in range(MOVES)]
        stored = [seconds_after(page, _SLIDER, "ArrowLeft") for _ in range(MOVES)]
        yield name.title(), *map(median_and_longest, (*zip(*new, strict=True), *zip(*stored, strict=True)))
        page.close()


def five_users(browser: Any, url: str, server: psutil.Process) -> Iterator[tuple[object, ...]]:
    """Each uploads a plan of its own, and all move a slider at once. Any wrong answer ends the run."""
    jobs = [[f"{user}-{job}" for job in range(20)] for user in "ABCDE"]
    plans = [loose(taillard(f"ta00{k + 1}")).replace(jobs=jobs[k]) for k in range(USERS)]
    pages = [browser.new_page() for _ in plans]
    for page, plan in zip(pages, plans, strict=True):
        visit(page, f"{url}/data?alpha=0.1")
        upload(page, "plan.csv", plan_csv(plan))
        switch_to(page, "compare")
    for step in range(1, CHANGES // USERS + 1):
        wanted = [compare(plan, Uncertainty(alpha=round(0.1 + step / 100, 2))) for plan in plans]
        for page in pages:
            slider(page, _SLIDER).press("ArrowRight")
        for page, found in zip(pages, wanted, strict=True):
            expect(answer(page)).to_have_text(comparison_headline(found))
            order = " → ".join(found.instance.names(found.orders[found.recommended]))
            expect(page.get_by_text("The sequence:").locator("..")).to_have_text(f"The sequence: {order}")
        if step == 1 or step * USERS % 40 == 0:
            settle(pages[-1])
            yield step * USERS, f"{server.memory_info().rss / 2**20:.0f}", server.num_threads()


def main() -> None:
    expect.set_options(90_000)
    with (
        tempfile.TemporaryDirectory() as folder,
        serving([sys.executable, "-m", "stwt_core"], folder) as (url, process),
        sync_playwright() as playwright,
    ):
        browser = playwright.chromium.launch(executable_path=CHROMIUM, args=QUIET)
        header = ("Page", "New value: answer", "whole page", "Stored value: answer", "whole page")
        print_table("A slider on a shop: median (longest), in s", header, response_times(browser, url))
        columns = ("Changes, all answered right", "Server memory (MB)", "Threads")
        print_table("Five users", columns, five_users(browser, url, psutil.Process(process.pid)))

"""Driving the dashboard in Chromium."""

import os
import shutil
from contextlib import contextmanager
from pathlib import Path

from playwright.sync_api import expect
from streamlit.proto.BackMsg_pb2 import BackMsg
from streamlit.proto.ForwardMsg_pb2 import ForwardMsg

from pages.components.navigation import PLANNER_MENU, SIMPLE_MENU
from pages.components.navigation import TITLES as LINKS
from tests.servers import free_port, started, wait_until

ROOT = Path(__file__).parents[2]
CHROMIUM = next(filter(None, map(shutil.which, ("chromium", "chromium-browser", "google-chrome"))), None)
PATIENCE_MS = int(os.environ.get("STWT_TEST_PATIENCE_MS", 90_000))
QUIET = [
    "--disable-background-networking",
    "--disable-component-update",
    "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
]
TITLES = {
    "compare": "Compare sequences",
    "schedule": "Schedule and risk",
    "stability": "Stability",
    "sensitivity": "Sensitivity",
    "week": "This week",
    "progress": "Progress and re-planning",
    "quote": "Quote a new order",
    "data": "Data",
    "export": "Export",
    "study": "The paper's study",
    "overview": "Overview",
    "remedies": "What would put it right?",
    "delays": "Why is it late?",
}
_awaiting_rerun = set()


@contextmanager
def serving(stwt, folder, port=None, **environment):
    """`stwt dashboard`, started from `folder`. Gives its address and its process."""
    port = port or free_port()
    variables = os.environ | {"STWT_CACHE_DIR": str(Path(folder) / "cache"), "STWT_DATA_DIR": str(folder)} | environment
    with started([*stwt, "dashboard", "--no-browser", "--port", port], port, cwd=folder, env=variables) as process:
        yield f"http://127.0.0.1:{port}", process


def answer(page):
    return page.get_by_test_id("stAlertContentInfo").first


def watched(page):
    """Tell `settle` of reruns that a busy server has yet to begin. The page itself shows no sign of them."""

    def sent(frame):
        if BackMsg.FromString(frame).HasField("rerun_script"):
            _awaiting_rerun.add(page)

    def received(frame):
        if ForwardMsg.FromString(frame).HasField("new_session"):  # every run opens with it
            _awaiting_rerun.discard(page)

    def listen(socket):
        socket.on("framesent", sent)
        socket.on("framereceived", received)

    page.on("websocket", listen)
    return page


def settle(page):
    """Wait until no rerun is under way or about to begin."""

    def sleep(seconds):  # Playwright hands over frames only during its own waits
        page.wait_for_timeout(1000 * seconds)

    for _ in range(2):
        sleep(0.25)
        wait_until(lambda: page not in _awaiting_rerun, PATIENCE_MS / 1000, sleep)
        page.wait_for_selector('[data-test-script-state="notRunning"]', state="attached")
    expect(page.get_by_test_id("stException")).to_have_count(0)


def visit(page, url):
    page.goto(url)
    expect(answer(page)).to_be_visible()
    settle(page)


def menu_links(page):
    return page.get_by_test_id("stTopNavLink").filter(visible=True)


def switch_to(page, name):
    """By the menu, and then by the links beside the heading."""
    is_simple = "Stability" in menu_links(page).all_inner_texts()
    entry, names = next(each for each in (SIMPLE_MENU if is_simple else PLANNER_MENU).items() if name in each[1])
    menu_links(page).filter(has_text=entry).click()
    if len(names) > 1:
        settle(page)
        page.locator(".st-key-neighbours").get_by_role("link", name=LINKS[name]).click()
    expect(page.get_by_role("heading", level=1)).to_have_text(TITLES[name])
    settle(page)


def slider(page, label):
    return page.get_by_role("slider", name=label)


def download(page, label, nth=0):
    with page.expect_download() as coming:
        page.get_by_test_id("stDownloadButton").get_by_role("button", name=label).nth(nth).click()
    return Path(coming.value.path()).read_bytes()


def upload(page, name, content):
    page.locator("input[type=file]").set_input_files({"name": name, "mimeType": "text/plain", "buffer": content})
    expect(page.get_by_test_id("stAlert").filter(has_text=name)).to_be_visible()
    settle(page)

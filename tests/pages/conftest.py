import re
import sys

import pytest
from playwright.sync_api import expect, sync_playwright
from streamlit.elements.widgets.button import ButtonMixin

from tests.pages.browsing import CHROMIUM, PATIENCE_MS, QUIET, serving, watched

STWT = [sys.executable, "-m", "stwt_core"]


@pytest.fixture(scope="module")
def browser(skip_outside_ci):
    if CHROMIUM is None:
        skip_outside_ci("The browser tests need chromium on the PATH.")
    expect.set_options(PATIENCE_MS)
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=CHROMIUM, args=QUIET)


@pytest.fixture(scope="module")
def server(browser, tmp_path_factory):
    with serving(STWT, tmp_path_factory.mktemp("server")) as running:
        yield running


@pytest.fixture
def page(browser):
    """A tab at laptop width. A request to any other host fails the test."""
    context, requested = browser.new_context(viewport={"width": 1366, "height": 900}), []
    context.set_default_timeout(PATIENCE_MS)
    context.on("request", lambda request: requested.append(request.url))
    yield watched(context.new_page())
    context.close()
    assert [url for url in requested if not url.startswith(("http://127.0.0.1:", "file:", "blob:", "data:"))] == []


class Downloads(dict):
    """By file name without the plan's name and the date, the content that a download button last offered."""

    def __getitem__(self, name):
        content = super().__getitem__(name)
        return content() if callable(content) else content


@pytest.fixture
def files(monkeypatch):
    offered, draw = Downloads(), ButtonMixin._download_button

    def recording(self, **arguments):
        offered[re.sub(r"^[^_]*_(.*)_\d{4}-\d\d-\d\d", r"\1", arguments["file_name"])] = arguments["data"]
        return draw(self, **arguments)

    monkeypatch.setattr(ButtonMixin, "_download_button", recording)
    return offered

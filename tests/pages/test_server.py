"""What the server adds to Streamlit's."""

import asyncio
import re
import threading
from urllib.request import ProxyHandler, Request, build_opener

import streamlit as st

from pages.components import server as additions
from tests.pages.browsing import visit

KEY = "abcdefghijklmnopqrstuvwx"


def cookie_from(url, **headers):
    with build_opener(ProxyHandler({})).open(Request(url, headers={"Accept": "text/html"} | headers)) as response:
        return next((each for each in response.headers.get_all("set-cookie", []) if "stwt_browser" in each), None)


def test_the_server_sets_the_cookie_and_renews_one_that_it_is_sent(server):
    url, ending = server[0], "; Path=/; Max-Age=34560000; HttpOnly; SameSite=Lax"
    assert re.fullmatch(rf"stwt_browser=[\w-]{{24}}{ending}", cookie_from(url))
    assert cookie_from(f"{url}/projects", Cookie=f"stwt_browser={KEY}") == f"stwt_browser={KEY}{ending}"
    assert "short" not in cookie_from(url, Cookie="stwt_browser=short")
    assert cookie_from(url, **{"Sec-Fetch-Site": "cross-site"}) is None
    assert cookie_from(url, Accept="*/*") is None


def test_no_script_replaces_it(page, server):
    visit(page, f"{server[0]}/projects")
    [cookie] = [each for each in page.context.cookies() if each["name"] == "stwt_browser"]
    assert cookie["httpOnly"]


def test_it_opens_a_browser_unless_it_is_headless(monkeypatch):
    options = {"browser.serverAddress": "127.0.0.1", "server.port": 8600, "server.baseUrlPath": ""}
    opened, has_opened = [], threading.Event()
    monkeypatch.setattr(additions, "_prepare", additions._preparing.release)
    monkeypatch.setattr(st, "get_option", options.get)
    monkeypatch.setattr(additions.webbrowser, "open", lambda url: (opened.append(url), has_opened.set()))

    async def start():
        async with additions.starting(None):
            pass

    for is_headless in (True, False):
        options["server.headless"] = is_headless
        starting = threading.Thread(target=asyncio.run, args=(start(),))  # Playwright holds this thread's loop
        starting.start()
        starting.join()
    assert has_opened.wait(10)
    assert opened == ["http://127.0.0.1:8600/"]


def test_files_are_served_while_the_server_prepares_and_a_tab_waits():
    served = []

    async def app(scope, *_):
        served.append(scope["type"])

    async def ask(pause):
        with additions._preparing:
            calls = [
                asyncio.ensure_future(additions.AfterPreparing(app)({"type": kind}, None, None))
                for kind in ("websocket", "http")
            ]
            await asyncio.sleep(pause)
            served.append("prepared")
        await asyncio.gather(*calls)

    asking = threading.Thread(target=asyncio.run, args=(ask(0.1),))
    asking.start()
    asking.join()
    assert served == ["http", "prepared", "websocket"]

"""What STWT adds to Streamlit's server."""

import asyncio
import gc
import importlib
import threading
import webbrowser
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager

import streamlit as st
from starlette.middleware import Middleware
from starlette.types import ASGIApp, Receive, Scope, Send

from pages.components.tab.cookie import BrowserCookie

_preparing = threading.Lock()
_compiled: list[threading.Event] = []


class AfterPreparing:
    """Middleware that serves files at once, and lets a tab connect once the server has imported what pages need.

    A page that imported a library at the same time could be handed half of it.
    """

    def __init__(self, app: ASGIApp) -> None:
        self.app = app

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        while scope["type"] == "websocket" and _preparing.locked():
            await asyncio.sleep(0.02)
        await self.app(scope, receive, send)


MIDDLEWARE = [Middleware(BrowserCookie), Middleware(AfterPreparing)]


@asynccontextmanager
async def starting(_: st.App) -> AsyncIterator[None]:
    """Prepare while the browser loads its own part. Open a browser, which Streamlit does only without middleware."""
    _preparing.acquire()
    threading.Thread(target=_prepare, name="stwt-preparing", daemon=True).start()
    if not st.get_option("server.headless"):
        address = f"http://{st.get_option('browser.serverAddress')}:{st.get_option('server.port')}"
        path = st.get_option("server.baseUrlPath").strip("/")
        threading.Thread(target=webbrowser.open, args=(f"{address}/{path}",), daemon=True).start()
    yield


def _prepare() -> None:
    gc.disable()  # imports make many objects and no garbage
    try:
        _compile_first_screen()
        importlib.import_module("pages.components.frame")
    finally:
        gc.freeze()
        gc.enable()
        _preparing.release()


def _compile_first_screen() -> None:
    # Imported here, so that the server need not wait for numba before it answers.
    from stwt_core.model.uncertainty import Uncertainty
    from stwt_core.search.algorithms import ALGORITHMS
    from stwt_core.search.kernel_groups import groups_for
    from stwt_core.search.warming import compile_ahead

    _compiled.extend(compile_ahead(groups_for(None, ALGORITHMS, Uncertainty())))


def is_compiling_first_screen() -> bool:
    """Whether this is the first start on a machine, and helpers are still at work for it."""
    return not all(event.is_set() for event in _compiled)

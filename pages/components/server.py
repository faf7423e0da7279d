"""What STWT adds to Streamlit's server."""

import threading
import webbrowser
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager

import streamlit as st
from starlette.middleware import Middleware

from pages.components.tab.cookie import BrowserCookie
from stwt_core.model.uncertainty import Uncertainty
from stwt_core.search.algorithms import ALGORITHMS
from stwt_core.search.kernel_groups import groups_for
from stwt_core.search.warming import compile_ahead

MIDDLEWARE = [Middleware(BrowserCookie)]


@asynccontextmanager
async def starting(_: st.App) -> AsyncIterator[None]:
    """Begin to compile what the first screen needs. Open a browser, which Streamlit does only without middleware."""
    compile_ahead(groups_for(None, ALGORITHMS, Uncertainty()))
    if not st.get_option("server.headless"):
        address = f"http://{st.get_option('browser.serverAddress')}:{st.get_option('server.port')}"
        path = st.get_option("server.baseUrlPath").strip("/")
        threading.Thread(target=webbrowser.open, args=(f"{address}/{path}",), daemon=True).start()
    yield

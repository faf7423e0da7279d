"""Start with `streamlit run dashboard.py`. That imports this file as the server, which then runs it for each page."""

import streamlit as st
from streamlit.runtime.scriptrunner import get_script_run_ctx

from pages.components import server
from pages.components.navigation import navigation

if get_script_run_ctx(suppress_warning=True):
    navigation().run()
else:
    app = st.App(__file__, lifespan=server.starting, middleware=server.MIDDLEWARE)

"""Start with `streamlit run dashboard.py`."""

from pages.components.navigation import navigation

navigation().run()

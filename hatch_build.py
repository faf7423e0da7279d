"""A wheel carries the dashboard inside its one package. An editable install uses the checkout's."""

from typing import Any

from hatchling.builders.hooks.plugin.interface import BuildHookInterface


class DashboardHook(BuildHookInterface):
    def initialize(self, version: str, build_data: dict[str, Any]) -> None:
        if version != "editable":
            for name in ("dashboard.py", "pages", ".streamlit"):
                build_data["force_include"][name] = f"stwt_core/app/{name}"

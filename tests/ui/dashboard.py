"""The whole dashboard on a store of its own, in this process and without a browser."""

from pathlib import Path

import pytest
from streamlit.testing.v1 import AppTest

from hgap.ui import navigation
from hgap.ui.page_state import state_of
from hgap.workspace.jobs import JobQueue
from hgap.workspace.store import Store
from hgap.workspace.workspace import Workspace
from hgap.workspace.workspaces import Workspaces
from tests.support import ROOT


class Dashboard:
    """One visitor. No bound is worked out, no kernel is loaded ahead, and no place is fetched."""

    def __init__(self, folder: Path, monkeypatch: pytest.MonkeyPatch, address: str = "") -> None:
        self.folder, self.address = folder, address
        idle = JobQueue(1).submit(lambda _: None)
        idle.wait(60)
        for module in ("navigation", "plan.page"):
            monkeypatch.setattr(f"hgap.ui.{module}.compilation", lambda: idle)
        monkeypatch.setattr("hgap.ui.plan.search_work.start_bound", lambda *_: None)
        monkeypatch.setattr("hgap.ui.importing.fetch", None)
        for module in ("visitor", "saved"):
            monkeypatch.setattr(f"hgap.ui.{module}.workspaces", lambda: self.server)
        # Each AppTest has a registry of its own, and a component joins one only when imported.
        monkeypatch.setattr(
            "streamlit.components.v2.component_manager.BidiComponentManager.get", _definition
        )
        self.restart()

    def restart(self) -> None:
        """A new server on the same store, and a new tab at the same address."""
        self.server = Workspaces(JobQueue(1), Store(self.folder))
        self.app = AppTest.from_file(str(ROOT / "app.py"), default_timeout=300)
        if self.address:
            self.app.query_params["workspace"] = self.address
        self.run()

    @property
    def workspace(self) -> Workspace:
        return self.server.find(self.address)

    def run(self) -> "Dashboard":
        # AppTest forgets before each run that `st.navigation` is in use.
        navigation._navigated.clear()
        self.app.run()
        assert not self.app.exception, self.app.exception[0].stack_trace
        self.address = self.app.session_state["workspace"]
        self.app.query_params["workspace"] = self.address
        return self

    def go_to(self, title: str) -> "Dashboard":
        self.app.switch_page(f"pages/{title.lower()}.py")
        return self.run()

    def compare(self, tab: str) -> "Dashboard":
        state_of(self.workspace).tabs["compare-tab"] = tab
        return self.go_to("Compare")

    def press(self, label: str) -> "Dashboard":
        next(button for button in self.app.button if button.label.startswith(label)).click()
        return self.run()

    @property
    def text(self) -> str:
        """Its messages and its buttons, without Markdown's escapes."""
        app = self.app
        kinds = app.error, app.warning, app.info, app.markdown, app.caption, app.toast
        lines = [*(one.value for kind in kinds for one in kind), *(b.label for b in app.button)]
        return "\n".join(lines).replace("\\", "").replace("\u2060", "")


def _definition(_, name):
    from streamlit.components.v2.component_registry import BidiComponentDefinition

    return BidiComponentDefinition(name=name, js="export default () => {}")

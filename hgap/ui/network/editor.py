"""What a user is in the middle of on the Network page."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from typing import Any

from hgap.model import Instance, drawing
from hgap.model.layout import positions
from hgap.ui.workspace import Workspace


@dataclass
class Editor:
    """It lives in the workspace, so it outlasts a refresh, and starts afresh with each network."""

    workspace: Workspace
    view: str
    tab: str = "Map"
    tool: str = "Select"
    pen: str | None = None
    """The junction that the next street is drawn from."""
    remark: str = ""
    """Why the last gesture did nothing."""
    framing: int = 0
    """Goes up when the map should show everything again."""
    values: Sequence[str] = ()
    """The attribute values that streets were last selected by."""
    drafts: dict[str, Any] = field(default_factory=dict)
    """What has been typed into each table."""
    _selection: tuple[int, ...] = ()
    _selected_among: int = 0

    @classmethod
    def of(cls, workspace: Workspace) -> "Editor":
        editor = workspace.extras.get("editor")
        if editor is None or editor.view != workspace.view:
            tool = "Select" if workspace.instance.streets else "Draw"
            editor = workspace.extras["editor"] = cls(workspace, workspace.view, tool=tool)
        if editor.pen not in editor.instance.coordinates:
            editor.pen = None
        return editor

    @property
    def instance(self) -> Instance:
        return self.workspace.instance

    @property
    def pinned(self) -> Instance:
        """The instance with a position for every junction, as the map shows it."""
        return drawing.pin(self.instance, positions(self.instance))

    @property
    def selection(self) -> tuple[int, ...]:
        """Street indexes. Deleting or restoring a street shifts them, which ends the selection."""
        if self._selected_among != len(self.instance.streets):
            self.select(())
        return self._selection

    def select(self, streets: Iterable[int]) -> None:
        self._selection, self._selected_among = tuple(sorted(streets)), len(self.instance.streets)

    def apply(self, edit: Callable[..., Instance], *arguments: Any, **fields: Any) -> None:
        """Make one undoable edit to the network as the map shows it."""
        self.take(edit(self.pinned, *arguments, **fields))

    def take(self, edited: Instance) -> None:
        """Go on with an edit of `pinned`, unless it changed nothing."""
        if edited != self.pinned:
            self.workspace.edit(edited)

    def use(self, tool: str) -> None:
        self.tool, self.pen, self.remark = tool, None, ""

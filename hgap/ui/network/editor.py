"""What a user is in the middle of on the Network page."""

import operator
from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, Literal, NamedTuple

from hgap.editing import changes, drawing
from hgap.editing.fleet import with_meaning_kept
from hgap.editing.layout import positions
from hgap.editing.stops import StopIndex, held_by, identity, indexed_stops
from hgap.model import Instance
from hgap.plotting.canvas import Figure
from hgap.plotting.editing import figure_with_stops
from hgap.plotting.stop_map import view_of_stop
from hgap.ui.page_state import state_of
from hgap.ui.widgets import take, tell
from hgap.workspace.kept import Kept
from hgap.workspace.workspace import Workspace

MODES: dict[str, Callable[[set[int], set[int]], set[int]]] = {
    "Replace": lambda _, found: found,
    "Add": operator.or_,
    "Keep only": operator.and_,
    "Remove": operator.sub,
}
"""How streets that are picked go together with those selected before."""


class Report(NamedTuple):
    """What came of an uploaded area, list or stops."""

    name: str
    lines: Sequence[str]
    after: Kept[Instance]
    """The network as the file left it."""
    is_refusal: bool = False


class StopsRead(NamedTuple):
    """A file of stops or points that has just been read, and may be read again."""

    kind: str
    files: Mapping[str, bytes]
    before: Instance
    after: Kept[Instance]
    headers: list[str]
    """Those that the first reading had no use for."""
    columns: Mapping[str, str]
    """The roles that have been chosen for some of them."""
    key: str


class _Values(NamedTuple):
    """A pick by attribute that is under way, so that taking a value back undoes its effect."""

    column: str
    values: Sequence[str]
    before: tuple[int, ...]
    was_emptied: bool


@dataclass
class Editor:
    """It lives in the workspace, so it outlasts a refresh, and starts afresh with each network."""

    workspace: Workspace
    view: str
    tab: str = "Map"
    tool: str = "Select"
    pen: str | None = None
    """The junction that the next street is drawn from."""
    junction: str | None = None
    """The one whose turns are on show."""
    approach: int | None = None
    """The arc by which those turns come to it."""
    shows_bans: bool = False
    remark: str = ""
    """Why the last gesture did nothing."""
    framing: int = 0
    """Goes up when the map should show everything again."""
    opening: tuple[int, list[list[float]]] | None = None
    """A framing that shows only a part, with its ranges of x and y."""
    placing: Literal["move", "add"] | None = None
    """What the Stops tool's next click does, if not to pick a stop."""
    stop_search: str = ""
    stops_read: StopsRead | None = None
    mode: str = "Replace"
    file_kind: str = "Area"
    file_crs: str = ""
    priority_column: str | None = None
    """The column whose values are being ranked."""
    report: Report | None = None
    drafts: dict[str, Any] = field(default_factory=dict)
    """What has been typed into each table."""
    is_emptied: bool = False
    """The picks have left no street, which is not the same as not having begun."""
    _selection: tuple[int, ...] = ()
    _selected_among: int = 0
    _values: _Values | None = None
    _drawn: tuple[Instance, Figure] | None = None
    _stop: tuple[StopIndex, Hashable] | None = None

    @classmethod
    def of(cls, workspace: Workspace) -> "Editor":
        editor = state_of(workspace).editor
        if editor is None or editor.view != workspace.view:
            tool = "Select" if workspace.instance.streets else "Draw"
            editor = state_of(workspace).editor = cls(workspace, workspace.view, tool=tool)
        if editor.pen not in editor.instance.coordinates:
            editor.pen = None
        if editor.junction not in editor.instance.junctions:
            editor.junction = None
        return editor

    @property
    def instance(self) -> Instance:
        return self.workspace.instance

    @property
    def positioned(self) -> Instance:
        """The instance with a position for every junction, as the map shows it."""
        return drawing.with_positions(self.instance, positions(self.instance))

    @property
    def figure(self) -> Figure:
        """A chart does not look again at a trace that it has drawn, so a click redraws little."""
        if self._drawn is None or self._drawn[0] is not self.instance:
            self._drawn = self.instance, figure_with_stops(self.instance)
        return self._drawn[1]

    @property
    def selection(self) -> tuple[int, ...]:
        """Street indexes. Deleting or restoring a street shifts them, which ends the selection."""
        if self._selected_among != len(self.instance.streets):
            self.select(())
        return self._selection

    def select(self, streets: Iterable[int]) -> None:
        self._selection, self._selected_among = tuple(sorted(streets)), len(self.instance.streets)
        self._values, self.is_emptied = None, False

    @property
    def stop(self) -> StopIndex | None:
        """The one in hand, wherever edits and Undo have put it."""
        if self._stop is None:
            return None
        (street, rank), wanted = self._stop
        held = held_by(self.instance, street) if street < len(self.instance.streets) else ()
        if rank >= len(held) or identity(held[rank]) != wanted:
            found = (i for i, stop in indexed_stops(self.instance) if identity(stop) == wanted)
            self.choose_stop(next(found, None))
        return self._stop[0] if self._stop else None

    def choose_stop(self, index: StopIndex | None) -> None:
        self._stop = index and (index, identity(held_by(self.instance, index.street)[index.rank]))
        self.placing = None

    def show_stop(self, index: StopIndex | None) -> None:
        """Choose a stop, and bring the map to it."""
        self.choose_stop(index)
        if ranges := index and view_of_stop(self.instance, index):
            self.framing += 1
            self.opening = self.framing, ranges

    def clear(self) -> None:
        self.select(())
        self.mode = "Replace"

    def set_mode(self, mode: str) -> None:
        self.mode, self._values = mode, None

    def pick(self, streets: Iterable[int]) -> None:
        """Combine streets with the selection. A first pick with Remove takes them from all."""
        before = set(self.selection)
        if not before and self.mode == "Remove" and not self.is_emptied:
            before = set(range(len(self.instance.streets)))
        self.select(MODES[self.mode](before, set(streets)))
        self.is_emptied = not self._selection

    def values_of(self, column: str) -> Sequence[str]:
        """The values of a column that have just been picked."""
        return self._values.values if self._values and self._values.column == column else ()

    def pick_values(self, column: str, values: Sequence[str]) -> None:
        """Pick the streets with these values, in place of those with the column's last values."""
        before, was_emptied = self.selection, self.is_emptied
        if self._values and self._values.column == column:
            before, was_emptied = self._values.before, self._values.was_emptied
        self.select(before if values or self.mode != "Replace" else ())
        self.is_emptied = was_emptied
        if values:
            groups = changes.streets_by_attribute(self.instance).get(column, {})
            self.pick(index for value in values for index in groups.get(value, ()))
            self._values = _Values(column, values, before, was_emptied)

    def apply(self, edit: Callable[..., Instance], *arguments: Any, **fields: Any) -> None:
        """Make one undoable edit to the network as the map shows it."""
        self.take(edit(self.positioned, *arguments, **fields))

    def take(self, edited: Instance) -> None:
        """Go on with an edit of `positioned`, unless it changed nothing."""
        if edited != (before := self.positioned):
            take(self.workspace, with_meaning_kept(self.instance, edited))
            tell(*(note for note in edited.notes if note not in before.notes))

    def tell(self, name: str, lines: Sequence[str], is_refusal: bool = False) -> None:
        """Report on a file, until the step that it led to is undone."""
        self.report = Report(name, lines, self.workspace.history.present.instance, is_refusal)

    def use(self, tool: str) -> None:
        self.tool, self.pen, self.remark, self.placing = tool, None, "", None
        self.junction, self.shows_bans = None, self.shows_bans or tool == "Turns"

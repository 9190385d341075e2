"""What the pages want to find again after a refresh, but that is not worth storing."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, NamedTuple

if TYPE_CHECKING:
    from hgap.model import Plan
    from hgap.ui.fleet.types import TypesDraft
    from hgap.ui.network.editor import Editor
    from hgap.ui.one_way_question import OneWayQuestion
    from hgap.ui.plan.bounding import BoundSoFar
    from hgap.ui.plan.solving import Search
    from hgap.ui.routes.playback import Player
    from hgap.ui.track.rest_work import Request
    from hgap.workspace.jobs import Job
    from hgap.workspace.uploads import Upload
    from hgap.workspace.workspace import Workspace


class Choice(NamedTuple):
    """A widget's value, which lasts for as long as its scope stays the same."""

    scope: object
    value: Any


class WorkedOut(NamedTuple):
    """What a function last gave, and for which arguments."""

    given: tuple[object, ...]
    value: Any


class LivePlan(NamedTuple):
    """The plan of a running search that is on show, and until when it stays there."""

    search: Search
    plan: Plan | None
    until: float


class NearestTry(NamedTuple):
    """The best plan of a search that found no feasible one."""

    job: Job[Any]
    plan: Plan | None


class PlaceMatch(NamedTuple):
    """The note that says which place was fetched, and the view that it belongs to."""

    view: str
    note: str


@dataclass
class PageState:
    """It lives as long as its workspace is in memory, and all of a user's tabs share it."""

    tabs: dict[str, str] = field(default_factory=dict)
    """The open tab of each row of tabs, by the row's key."""
    base_map: bool = False
    colouring: str = "Day"
    day: str = ""
    route: int | None = None
    """The index of the route that is shown alone."""

    namesake: Upload | None = None
    """A file with the name of an earlier one, which waits for the user to say what it is."""
    upload: Upload | None = None
    """A file that is about to be read."""
    place_match: PlaceMatch | None = None
    one_way_question: OneWayQuestion | None = None

    tool: str | None = None
    """What a click on the Plan page's map does."""
    tool_view: str | None = None
    """The view for which that tool was chosen."""
    search: Search | None = None
    live_plan: LivePlan | None = None
    nearest_try: NearestTry | None = None
    bound: BoundSoFar | None = None

    editor: Editor | None = None
    types_draft: TypesDraft | None = None
    vehicle_counts: dict[str, dict[str, int]] = field(default_factory=dict)
    """The counts that were last switched on, for each network and depot."""

    player: Player | None = None
    move_target: str | None = None
    """Where the selected streets are to be moved."""
    marked_route: int | None = None
    """The number of the route that is being named or locked, which outlasts a move."""

    clicked: Choice | None = None
    """The street that was last clicked on the Track page."""
    example: Plan | None = None
    """The plan for which the Track page was asked to make up a shift."""
    shows_gaps: bool = True
    worked_out: dict[object, WorkedOut] = field(default_factory=dict)
    """By function, for the Track page."""

    rest: Request | None = None
    """What was last asked of the rest of the shift."""

    choices: dict[str, Choice] = field(default_factory=dict)
    """The values of the Compare page's widgets, by their keys."""
    editing: str | None = None
    """The name of the scenario that is being edited, or that of today."""
    comparison: Choice | None = None
    shows_all_runs: bool = False


def state_of(workspace: Workspace) -> PageState:
    """A workspace only holds the state, since it knows nothing of the pages."""
    if not isinstance(workspace.page_state, PageState):
        workspace.page_state = PageState()
    return workspace.page_state

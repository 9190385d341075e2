"""One thing for a driver to do, and the words for its work."""

from dataclasses import dataclass
from typing import Literal

from hgap.io.export.kerbside import Kerb, stops_text
from hgap.io.export.stop_notes import StopNote
from hgap.io.export.visits import Visit
from hgap.model.route import Action
from hgap.model.tasks import Task
from hgap.text.formats import Formats
from hgap.text.phrases import either, list_some

TurnKind = Literal[
    "",
    "straight",
    "bear left",
    "bear right",
    "left",
    "right",
    "sharp left",
    "sharp right",
    "u-turn",
]
_MOST_NAMED = 3


@dataclass(frozen=True)
class Direction:
    """One thing for a driver to do, which covers `route.steps[first : last + 1]`."""

    text: str
    action: Action
    turn: TurnKind
    """How it begins. Empty on setting off, and where the network has no coordinates."""
    street: str
    first: int
    last: int
    distance: float
    """In the streets' own unit: metres on a geographic network."""
    duration: float
    """Seconds, where the fleet has speeds. Waiting is no part of it, but a break is."""
    cost: float
    load: float
    """At its end."""
    task: Task | None
    """The first that it serves. Any others have the same hours, priority, sides and passes."""
    which: str
    """What tells its street from another of that name and turn: "the 2nd from the left"."""
    goal: str
    """Where it leads: "to Mill Lane". Empty if only the distance says so."""
    follows: bool
    """Whether it only goes on along the street of the direction before."""
    stops: int = 0
    """How many it serves by passing them."""
    kerb: Kerb = Kerb()  # noqa: RUF009
    """The one that it serves, where vehicles collect on one side."""
    part: str = ""
    """Which stops it takes, where other passes take the rest of that kerb's."""
    visits: tuple[Visit, ...] = ()
    """The points on the way, as they are met, or else the one at which it stands."""
    notes: tuple[StopNote, ...] = ()
    """Those of the stops that it serves by passing them."""

    @property
    def on_the_way(self) -> tuple[Visit, ...]:
        return () if self.action == "visit" else self.visits

    @property
    def cautions(self) -> list[str]:
        """What a driver would not expect of its stops."""
        far = ["the far kerb"] if self.kerb.is_far else []
        return far + ([f"only {self.part}"] if self.part else [])


def work_text(direction: Direction, formats: Formats) -> str:
    """Give "serve it to Mill Lane." or "drive for 80 m.", and what else is done on the way."""
    goal, words = direction.goal or f"for {formats.distance(direction.distance)}", formats.words
    # What is collected is the waste, and not the street.
    work = words.serve if direction.stops or words.serve == "collect" else f"{words.serve} it"
    if stops := stops_text(direction.stops, direction.kerb):
        work += f" {stops}{' (the far kerb)' if direction.kerb.is_far else ''},"
    sentences = [f"{work if direction.action == 'serve' else 'drive'} {goal}"]
    if direction.part:
        sentences.append(f"Take only {direction.part}")
    if titles := [visit.title for visit in direction.visits]:
        are_few = len(titles) <= _MOST_NAMED
        named = either(titles, "and") if are_few else list_some(titles, _MOST_NAMED - 1)
        sentences.append(f"On the way, {words.visit} {named}")
    return " ".join(f"{sentence}." for sentence in sentences)

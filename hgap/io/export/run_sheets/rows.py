"""A route's lines as the rows of a sheet: a number, an arrow, a street, and what to do on it."""

import html
import re
from collections import Counter
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from hgap.io.export.halts import Halt
from hgap.io.export.kerbside import Kerb, stops_text
from hgap.io.export.lines import Line, arrow_of, distance_to, is_dead_end, lines_of, serves
from hgap.io.export.markup import escape
from hgap.io.export.remarks import Remarks
from hgap.io.export.run_sheets.lettering import clipped, rows_taken
from hgap.io.export.stop_notes import StopNote, notes_on
from hgap.io.export.turn_by_turn import TO_THE_END, Direction, Guide
from hgap.io.export.visits import Visit
from hgap.model import Plan
from hgap.model.formatting import formats_of
from hgap.model.told_times import told_times

_TEXT_EMS, _TIMED_TEXT_EMS = 18.6, 15.6
"""The width of a row's text in run_sheet.css."""
_MOST_PARTS = 24
"""A street on which the work changes more often than this goes on in another row."""
_TALLEST = 10
"""In rows of text. A row that is taller takes no further point or note."""
_LONGEST_NOTE = 240
_SHORT_NOTES = 100
"""In letters. A line's notes that are longer stand under it."""
_POINT = "★"
_IN_AND_OUT = {
    (True, True): "<em>{} in and out</em>",
    (True, False): "<em>{} in</em>, drive out",
    (False, True): "drive in, <em>{} out</em>",
    (False, False): "drive in and out",
}


class Row(NamedTuple):
    number: int
    line: Line
    html: str
    height: float
    """In rows of text."""


def rows_of(plan: Plan, index: int, guide: Guide, remarks: Remarks) -> Iterator[Row]:
    """A line's points stand under it, in its row. If there are many, they go on in further rows."""
    instance, route = plan.instance, plan.routes[index]
    lines, writer = lines_of(guide.directions(route)), _Writer(plan, index, guide, remarks)

    def item(
        kind: str, badge: str, sign: str, text: str, size: str, at: int | None
    ) -> tuple[str, float]:
        clock = ""
        if instance.timed:
            time = (
                "" if at is None else formats_of(instance).clock(told_times(plan)[index][at].start)
            )
            clock = f"<time>{time}</time>"
        unbroken = re.sub("<small>.*?</small>", lambda found: found[0].replace(" ", ""), text)
        words = html.unescape(re.sub("<[^>]*>", "", unbroken))
        cells = f"<i>{badge}</i><u>{sign}</u><p>{text}</p><span>{size}</span>{clock}"
        height = rows_taken(words, _TIMED_TEXT_EMS if clock else _TEXT_EMS)
        return f'<li class="{kind}">{cells}</li>\n', height + 0.25

    for number, whole in enumerate(lines, 1):
        onward = lines[number][0].street if number < len(lines) else ""
        for first in range(0, len(whole), _MOST_PARTS):
            line = whole[first : first + _MOST_PARTS]
            text, size = writer.text(line, onward if line[-1] is whole[-1] else "")
            head = line[0]
            kind = "serve" if serves(line) else head.action
            arrow = "↑" if head.follows else arrow_of(instance, head.turn)
            sign = _POINT if kind == "visit" else arrow
            notes = list(notes_on(instance, route.steps[head.first : line[-1].last + 1]))
            if sum(len(note.text) for note in notes) <= _SHORT_NOTES:
                text, notes = text + "".join(f" {_note_text(note)}" for note in notes), []
            row, height = item(kind, str(number), sign, text, size, head.first)
            below = [item("point", "", "!", _note_text(note), "", None) for note in notes]
            latest = head.first
            for visit, text in writer.points(line):
                # Times never run backwards, though the plan may order a block's points otherwise.
                latest = max(latest, visit.step)
                below.append(item("point", "", _POINT, text, "", latest))
            for more, taken in below:
                if height > _TALLEST:
                    yield Row(number, line, row, height)
                    row, height = "", 0
                row, height = row + more, height + taken
            yield Row(number, line, row, height)


class _Writer:
    """Puts one route's lines into words."""

    def __init__(self, plan: Plan, index: int, guide: Guide, remarks: Remarks) -> None:
        self._index, self._guide, self._remarks = index, guide, remarks
        self._route, self._formats = plan.routes[index], formats_of(plan.instance)
        self._plan, self._round = plan, arrow_of(plan.instance, "u-turn")
        self._halts, directions = guide.halts(self._route), guide.directions(self._route)
        firsts = (direction.first for direction in directions)
        self._changes = dict(zip(firsts, remarks.changes(index, directions), strict=True))

    def text(self, line: Line, onward: str) -> tuple[str, str]:
        """A line's words, and the distance beside them. `onward` is the next line's street."""
        guide, route, stretch, head = self._guide, self._route, self._formats.stretch, line[0]
        step = route.steps[head.first]
        if halt := self._halts.get(head.first):
            return _halt_text(halt, guide.where(step), is_point=head.action == "visit"), ""
        course = "" if head.turn else guide.compass(step)
        hints = ", ".join(filter(None, (course and f"head {course}", head.which)))
        street = f"<b>{escape(clipped(guide.title(head, route)))}</b>"
        street += f" ({escape(clipped(hints))})" if hints else ""
        size = stretch(head.distance)

        def goal(direction: Direction) -> str:
            if direction is line[-1] and direction.goal == f"to {onward}":
                return ""
            words = "to the end" if direction.goal in TO_THE_END else direction.goal
            return f" {escape(clipped(words))}".rstrip()

        if is_dead_end(line, route):
            work = _IN_AND_OUT[line[0].action == "serve", line[1].action == "serve"]
            work = work.format(self._formats.words.serve)
            return f"{street} {work}{self._asides(*line)}", f"⇅ {size}"
        if len(line) == 1:
            return f"{street} {self._verb(head)}{goal(head)}{self._asides(head)}", size
        parts = (
            (f"<b>{self._round} turn round</b>, " if d.turn == "u-turn" and d is not head else "")
            + f"{self._verb(d)} {stretch(d.distance)}{goal(d)}{self._asides(d)}"
            for d in line
        )
        return f"{street} {'; '.join(parts)}", ""

    def points(self, line: Line) -> Iterator[tuple[Visit, str]]:
        """Each point on the way, and how far it is from the line's start or its U-turn."""
        since = line[0]
        for direction in line:
            since = direction if direction.turn == "u-turn" else since
            for visit in direction.on_the_way:
                far = distance_to(self._plan, self._index, since.first, visit)
                place = f"after {self._formats.stretch(far)}"
                place += "" if since is line[0] else " of the way back"
                text = f"<b>{escape(clipped(visit.title))}</b> {place}"
                text += f", {visit.side}" if visit.side else ""
                yield visit, text + _marked([visit.hours]) + _noted(visit.note)

    def _verb(self, direction: Direction) -> str:
        return f"<em>{self._formats.words.serve}</em>" if direction.action == "serve" else "drive"

    def _asides(self, *directions: Direction) -> str:
        """The pass is on most lines, and so only what is new is highlighted."""
        index, remarks = self._index, self._remarks
        phrases_of = remarks.pass_phrases if len(directions) == 1 else remarks.both_passes
        phrases = [escape(clipped(phrase, 32)) for phrase in phrases_of(index, *directions)]
        if phrases and remarks.sharing(index, *directions):
            phrases[0] += "*"
        which = ",</small> <small>".join([*_stops(directions), *phrases])
        said = (remark for d in directions for remark in (*d.cautions, *self._changes[d.first]))
        return (f" <small>{which}</small>" if which else "") + _marked(dict.fromkeys(said))


def _stops(directions: Line) -> list[str]:
    """A dead end's two ways are counted together, if the kerb is on the same side in both."""
    counts = Counter[Kerb]()
    for direction in directions:
        counts[direction.kerb] += direction.stops
    return [
        stops_text(count, kerb) if count else f"{kerb.side} kerb"
        for kerb, count in counts.items()
        if count or kerb.side
    ]


def _marked(remarks: Iterable[str]) -> str:
    said = ", ".join(remarks)
    return f" <mark>{escape(clipped(said, _LONGEST_NOTE))}</mark>" if said else ""


def _noted(note: str) -> str:
    return f" <q>{escape(clipped(note, _LONGEST_NOTE))}</q>" if note else ""


def _note_text(note: StopNote) -> str:
    return f"<mark>{escape(clipped(note.whose, _LONGEST_NOTE))}:</mark>{_noted(note.note)}"


def _halt_text(halt: Halt, where: str, *, is_point: bool) -> str:
    text = f"<b>{escape(clipped(halt.title))}</b> {escape(clipped(where))}"
    text += f", <b>{escape(clipped(halt.detail))}</b>" if halt.detail else ""
    if is_point:
        return text + _marked([halt.hours]) + _noted(halt.note)
    text += f" ({halt.hours})" if halt.hours else ""
    return f"{text} <b>{halt.note}</b>" if halt.note else text

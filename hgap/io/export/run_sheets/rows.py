"""A route's lines as the rows of a sheet: a number, an arrow, a street, and what to do on it."""

import html
import re
from collections.abc import Iterator
from typing import NamedTuple

from hgap.io.export.halts import Halt, halts_of
from hgap.io.export.lines import ARROWS, Line, is_dead_end, lines_of, serves
from hgap.io.export.markup import escape
from hgap.io.export.remarks import Remarks
from hgap.io.export.run_sheets.lettering import clipped, rows_taken
from hgap.io.export.turn_by_turn import TO_THE_END, Direction, Guide
from hgap.model import Plan
from hgap.model.formatting import formats_of

_TEXT_EMS, _TIMED_TEXT_EMS = 18.6, 15.6
"""The width of a row's text in run_sheet.css."""
_MOST_PARTS = 24
"""A street on which the work changes more often than this goes on in another row."""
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
    instance, route = plan.instance, plan.routes[index]
    lines, writer = lines_of(guide.directions(route)), _Writer(plan, index, guide, remarks)
    for number, whole in enumerate(lines, 1):
        onward = lines[number][0].street if number < len(lines) else ""
        for first in range(0, len(whole), _MOST_PARTS):
            line = whole[first : first + _MOST_PARTS]
            text, size = writer.text(line, onward if line[-1] is whole[-1] else "")
            kind = "serve" if serves(line) else line[0].action
            clock = ""
            if instance.timed:
                start = plan.timetables[index][line[0].first].start
                clock = f"<time>{formats_of(instance).clock(start)}</time>"
            arrow = "↑" if line[0].follows else ARROWS[line[0].turn]
            row = (
                f'<li class="{kind}"><i>{number}</i><u>{arrow}</u><p>{text}</p>'
                f"<span>{size}</span>{clock}</li>\n"
            )
            unbroken = re.sub("<small>.*?</small>", lambda found: found[0].replace(" ", ""), text)
            words = html.unescape(re.sub("<[^>]*>", "", unbroken))
            height = rows_taken(words, _TIMED_TEXT_EMS if clock else _TEXT_EMS)
            yield Row(number, line, row, height + 0.25)


class _Writer:
    """Puts one route's lines into words."""

    def __init__(self, plan: Plan, index: int, guide: Guide, remarks: Remarks) -> None:
        self._index, self._guide, self._remarks = index, guide, remarks
        self._route, self._formats = plan.routes[index], formats_of(plan.instance)
        self._halts, directions = (
            halts_of(plan.instance, self._route),
            guide.directions(self._route),
        )
        firsts = (direction.first for direction in directions)
        self._changes = dict(zip(firsts, remarks.changes(index, directions), strict=True))

    def text(self, line: Line, onward: str) -> tuple[str, str]:
        """A line's words, and the distance beside them. `onward` is the next line's street."""
        guide, route, stretch, head = self._guide, self._route, self._formats.stretch, line[0]
        step = route.steps[head.first]
        if halt := self._halts.get(head.first):
            return _halt_text(halt, guide.where(step)), ""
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
            ("<b>↶ turn round</b>, " if d.turn == "u-turn" and d is not head else "")
            + f"{self._verb(d)} {stretch(d.distance)}{goal(d)}{self._asides(d)}"
            for d in line
        )
        return f"{street} {'; '.join(parts)}", ""

    def _verb(self, direction: Direction) -> str:
        return f"<em>{self._formats.words.serve}</em>" if direction.action == "serve" else "drive"

    def _asides(self, *directions: Direction) -> str:
        """The pass is on most lines, and so only what is new is highlighted."""
        index, remarks = self._index, self._remarks
        phrases_of = remarks.pass_phrases if len(directions) == 1 else remarks.both_passes
        phrases = [escape(clipped(phrase, 32)) for phrase in phrases_of(index, *directions)]
        if phrases and remarks.sharing(index, *directions):
            phrases[0] += "*"
        which = ",</small> <small>".join(phrases)
        said = dict.fromkeys(remark for d in directions for remark in self._changes[d.first])
        marked = f" <mark>{escape(clipped(', '.join(said)))}</mark>" if said else ""
        return (f" <small>{which}</small>" if which else "") + marked


def _halt_text(halt: Halt, where: str) -> str:
    text = f"<b>{halt.title}</b> {escape(clipped(where))}"
    text += f", <b>{escape(clipped(halt.detail))}</b>" if halt.detail else ""
    return f"{text} ({halt.hours})" if halt.hours else text

"""A page that holds one route, the streets round it, and all that it needs to run offline."""

import base64
import hashlib
import json
from functools import cache, cached_property
from pathlib import Path
from string import Template
from typing import Any

from hgap.io.export import briefing
from hgap.io.export.flat import FlatNetwork
from hgap.io.export.kerbside import stops_text
from hgap.io.export.lines import arrow_of, numbered, work_titles
from hgap.io.export.markup import escape, printable
from hgap.io.export.phone.surroundings import Surroundings, steps_between
from hgap.io.export.remarks import Remarks
from hgap.io.export.tracks import is_on_earth
from hgap.io.export.turn_by_turn import Direction, Guide, is_mapped
from hgap.io.export.visits import Visit
from hgap.model import Plan
from hgap.model.formatting import formats_of
from hgap.model.roads.geometry import length
from hgap.model.told_times import told_times

_SCRIPTS = ("course", "tracker", "progress", "ways", "map", "device", "link", "drive")
_latest: list["PhonePages"] = []


def phone_page(plan: Plan, index: int) -> str:
    """The page of one route."""
    return pages_of(plan).page(index)


def summary_of(plan: Plan, index: int) -> str:
    """What a phone says of a route that it offers."""
    distance = formats_of(plan.instance).distance(plan.route_totals[index].distance)
    return distance if plan.routes[index].has_work else f"no more work, and {distance} to drive"


def pages_of(plan: Plan) -> "PhonePages":
    """The last plan's are kept, since a dashboard asks for them at each redraw."""
    pages = next((pages for pages in _latest if pages.plan is plan), None)
    _latest[:] = [pages := pages or PhonePages(plan, Guide(plan.instance))]
    return pages


class PhonePages:
    """Keep one to make the pages of many routes."""

    def __init__(self, plan: Plan, guide: Guide) -> None:
        from hgap.editing.layout import positions

        self.plan, self._guide, self._remarks = plan, guide, Remarks(plan, guide)
        self._fingerprints: dict[int, str] = {}
        self._flat = FlatNetwork(plan.instance, positions(plan.instance))
        self._surroundings = Surroundings(self._flat)

    def page(self, index: int, *, for_link: bool = False) -> str:
        """Only a link's page may connect, and only to its own server."""
        data, route = self._data(index, self._guide), self.plan.routes[index]
        words = formats_of(self.plan.instance).words
        data["work"] = work_titles(words) | {"deadhead": "Drive only"}
        data["serving"], data["site"] = words.serving.capitalize(), words.site
        # A phone keeps its place under this id, so it leaves out what earlier releases lacked.
        data["id"] = _digest(data)
        if data["earth"] and route.steps:
            data |= self._surroundings.for_finding_ways(route, self._flat.points(route.steps))
        script = "\n".join(_text(f"{name}.js") for name in _SCRIPTS)
        return Template(_text("page.html")).substitute(
            title=escape(self.plan.title(index)),
            script_hash=base64.b64encode(hashlib.sha256(script.encode()).digest()).decode(),
            connects="self" if for_link else "none",
            style=_text("page.css"),
            data=json.dumps(data, separators=(",", ":")).replace("<", "\\u003c"),
            script=script,
        )

    def directions(self, index: int) -> list[Direction]:
        """Those of a page, which reports them by their place in this list."""
        return self._guide.directions(self.plan.routes[index])

    def fingerprint(self, index: int) -> str:
        """It changes with anything that the page tells a driver."""
        if index not in self._fingerprints:
            data = self._data(index, self._guide_by_ids, in_full=True)
            self._fingerprints[index] = _digest(data)
        return self._fingerprints[index]

    @cached_property
    def _guide_by_ids(self) -> Guide:
        """Stored links were fingerprinted with places by id, and must still be recognised."""
        return Guide(self.plan.instance, by_ids=True)

    def _data(self, index: int, guide: Guide, *, in_full: bool = False) -> dict[str, Any]:
        """`in_full` repeats each remark and rounds no load, as stored fingerprints did."""
        plan, flat = self.plan, self._flat
        instance, route = plan.instance, plan.routes[index]
        formats, instructions, path = formats_of(instance), [], []
        directions, halts, remarks = guide.directions(route), guide.halts(route), self._remarks
        changes = remarks.changes(index, directions)
        for (number, direction), new in zip(numbered(directions), changes, strict=True):
            points = flat.points(route.steps[direction.first : direction.last + 1])
            path += points
            halt = halts.get(direction.first)
            which, *later = remarks.pass_phrases(index, direction) or [""]
            said = [halt.hours if halt else formats.stretch(direction.distance), *later]
            said += [halt.note] if halt and direction.action == "visit" else []
            said += remarks.in_full(index, direction) if in_full else new
            said.append(remarks.sharing(index, direction))
            if instance.timed and direction.action != "break":
                start = told_times(plan)[index][direction.first].start
                said.append(f"planned {formats.clock(start)}")
            instructions.append(
                {
                    "line": number,
                    "arrow": arrow_of(instance, direction.turn),
                    "text": printable(direction.text),
                    "action": direction.action,
                    "street": printable(guide.title(direction, route)),
                    "isNamed": bool(direction.street),
                    "remarks": printable(" · ".join(filter(None, said))),
                    "path": steps_between(points),
                }
            )
            stops = stops_text(direction.stops, direction.kerb), *direction.cautions
            extras: dict[str, Any] = {
                "stops": printable(", ".join(filter(None, stops))),
                "isUnusual": bool(direction.cautions),
                "notes": [printable(note.text) for note in direction.notes],
                "visits": [self._visit(index, direction, visit) for visit in direction.visits],
                "pass": f"{which} at first" if later else which,
                "reminder": printable(halt.reminder) if halt else "",
            }
            instructions[-1] |= {key: text for key, text in extras.items() if text}
        facts = [*briefing.assignment(plan, index), briefing.ends(plan, index, guide)]
        totals = dict(briefing.route_totals(plan, index, fine=in_full))
        facts += [f"{title}: {text}" for title, text in totals.items()]
        if not is_mapped(instance):
            facts.append("The map is a sketch, not a true map.")
        is_followed = is_on_earth(instance) and is_mapped(instance)
        extras = {
            "keepsLeft": instance.fleet.drive_on == "left",
            "cycle": briefing.cycle_text(plan, index),
            "reminder": printable(f"Leave with {load}")
            if (load := totals.get("Leave with"))
            else "",
        }
        return {key: text for key, text in extras.items() if text} | {
            "title": printable(plan.title(index)),
            "facts": [printable(fact) for fact in facts],
            "credit": printable(instance.credit),
            "earth": [*flat.origin, *flat.units] if is_followed else None,
            "inMiles": instance.shown_in_miles,
            "instructions": instructions,
            "streets": self._surroundings.beside(path),
        }

    def _visit(self, index: int, direction: Direction, visit: Visit) -> dict[str, Any]:
        """`along` is in the map's metres, from where its direction begins."""
        flat, steps, along = self._flat, self.plan.routes[index].steps, 0.0
        said = [visit.details]
        if (at := visit.street_step) is not None:
            whole, last = (flat.points(steps[first : at + 1]) for first in (direction.first, at))
            along = length(whole, False) - (1 - visit.share) * length(last, False)
            if self.plan.instance.timed:
                start = told_times(self.plan)[index][visit.step].start
                said.append(f"planned {formats_of(self.plan.instance).clock(start)}")
        return {
            "title": printable(visit.title),
            "details": printable(" · ".join(filter(None, said))),
            "at": [*map(round, flat.place_of(visit.point))],
            "along": round(along),
        }


def _digest(data: dict[str, Any]) -> str:
    return hashlib.sha256(json.dumps(data).encode()).hexdigest()[:16]


@cache
def _text(name: str) -> str:
    return Path(__file__).with_name(name).read_text("utf-8")

"""Drive a network by the printed rows of a sheet alone, as a driver with an odometer would."""

import html
import re
from collections import defaultdict

from hgap.model.roads.geometry import heading

ANGLES = {
    "↑": (-25, 25),
    "↖": (25, 50),
    "←": (50, 135),
    "↙": (135, 179.99),
    "↗": (-50, -25),
    "→": (-135, -50),
    "↘": (-179.99, -135),
}
COMPASS = ["east", "north-east", "north", "north-west", "west", "south-west", "south", "south-east"]
ROW = re.compile(r'<li class="\w+"><i>(\d+)</i><u>(.?)</u><p><b>(.*?)</b>(.*?)</p><span>(.*?)<')
SIZE = r"([\d.,]+)\xa0(k?m)"


class Driver:
    """Holds every way that fits the rows so far: its steps, where it is, and how it came there."""

    def __init__(self, instance, depot):
        self.instance, self.exits = instance, defaultdict(list)
        for index, street in enumerate(instance.streets):
            self.exits[street.tail].append((index, True))
            self.exits[street.head].append((index, False))
        self.ways = {((), depot, None)}

    def follow(self, sheet):
        """Give each sequence of (action, junction reached) that the sheet allows."""
        for number, arrow, street, words, size in ROW.findall(sheet):
            if street == "Unload or refill":
                self.ways = {((*done, ("unload", at)), at, None) for done, at, _ in self.ways}
                continue
            words = re.sub("<[^>]*>", "", words)
            hint = re.match(r"( \(.*?\))?", words)[0]
            for place, (turns, action, stated) in enumerate(_parts(words.removeprefix(hint), size)):
                opening = "↶" if turns else arrow if not place else None
                self.ways = {
                    way
                    for done, at, came in self.ways
                    for first in self.openings(at, came, opening, html.unescape(street), hint)
                    for way in self.drive(done, first, action, *stated)
                }
                assert self.ways, f"Line {number} cannot be driven."
        return {done for done, _, _ in self.ways}

    def openings(self, at, came, arrow, title, hint):
        if arrow is None:
            return self.onward(at, came)
        ways = [way for way in self.exits[at] if self.title(way) == title]
        if arrow == "↶":
            return [way for way in ways if abs(self.angle(came, way)) > 179.99]
        if arrow:
            low, high = ANGLES[arrow]
            ways = [way for way in ways if low <= self.angle(came, way) <= high]
        if course := re.search(r"head ([\w-]+)", hint):
            ways = [
                w for w in ways if COMPASS[round(heading(self.instance, *w) / 45) % 8] == course[1]
            ]
        if place := re.search(r"(\d)\w\w from the left", hint):
            angles = sorted({self.angle(came, way) for way in ways})[-int(place[1]) :][:1]
            return [way for way in ways if self.angle(came, way) in angles]
        if towards := re.search(r"towards junction (\w+)", hint):
            return [way for way in ways if self.end(way) == towards[1]]
        # A driver who had to guess would be lost, whether or not the guess could be tried.
        return ways if len({heading(self.instance, *way) for way in ways}) == 1 else []

    def onward(self, at, came):
        """With no word, keep to the street, and never take a real turn if there is a choice."""
        ways = [way for way in self.exits[at] if way != (came[0], not came[1])]
        alike = [way for way in ways if self.title(way) == self.title(came)]
        alike = sorted(alike, key=lambda way: abs(self.angle(came, way)))[:1]
        return [way for way in alike if len(ways) == 1 or abs(self.angle(came, way)) < 50]

    def drive(self, done, way, action, metres, slack):
        while way and metres > -slack:
            metres -= self.instance.streets[way[0]].cost
            done = (*done, (action, self.end(way)))
            if abs(metres) <= slack:
                yield done, self.end(way), way
            way = next(iter(self.onward(self.end(way), way)), None)

    def angle(self, came, way):
        back, ahead = heading(self.instance, came[0], not came[1]), heading(self.instance, *way)
        return (ahead - back) % 360 - 180

    def end(self, way):
        street = self.instance.streets[way[0]]
        return street.head if way[1] else street.tail

    def title(self, way):
        street = self.instance.streets[way[0]]
        circles = street.attributes.get("junction") in ("roundabout", "circular")
        return street.name or ("the roundabout" if circles else "an unnamed road")


def _parts(words, size):
    """For each part of a row: whether it begins by turning round, its action, and its length."""
    actions = {"serve": "serve", "drive": "deadhead"}
    if size.startswith("⇅"):
        verbs = re.findall("serve|drive", words)
        return [
            (False, actions[verbs[0]], _metres(size)),
            (True, actions[verbs[-1]], _metres(size)),
        ]
    return [
        ("turn round" in part, actions[re.search("serve|drive", part)[0]], _metres(size or part))
        for part in re.split("; (?=serve|drive|↶)", html.unescape(words))
    ]


def _metres(text):
    amount, unit = re.search(SIZE, text).groups()
    return (float(amount), 0.501) if unit == "m" else (1000 * float(amount), 5.001)

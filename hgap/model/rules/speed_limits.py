"""Streets that are driven more slowly than the vehicles could."""

from __future__ import annotations

import math
from collections.abc import Iterator
from contextlib import suppress
from typing import TYPE_CHECKING

from hgap.errors import InputError
from hgap.model.roads.posted_limits import limit_on
from hgap.model.rules.limit_notes import posted, posted_notes
from hgap.model.rules.rule import Rule, Setting

if TYPE_CHECKING:
    from hgap.model.instance import Instance
    from hgap.model.roads.street import Street


class SpeedLimits(Rule):
    heading = "Speeds and shift"
    settings = (
        Setting(
            "speed_limits",
            "switch",
            noun="speed limits",
            flag_help="drive no street faster than its maxspeed; needs speeds",
            label="Keep to the map's speed limits",
            explanation="No street is driven faster than its maxspeed. A column named speed "
            "always counts.",
            project_format=2,
        ),
    )

    def summary(self, instance: Instance) -> str:
        return "speed limits" * instance.fleet.speed_limits

    def require_plannable(self, instance: Instance) -> None:
        if instance.fleet.speed_limits and not instance.timed:
            raise InputError(
                "Speed limits need a driving speed (--drive-speed on the command line)."
            )

    def notes(self, instance: Instance) -> Iterator[str]:
        if instance.fleet.speed_limits:
            yield from posted_notes(instance, "speed", posted(instance, "speed"))
            if all(top_speed(instance, street) == math.inf for street in instance.streets):
                yield "No street has a speed limit: that takes a column named maxspeed or speed."


def top_speed(instance: Instance, street: Street) -> float:
    """In km/h."""
    speed = street.speed or math.inf
    if instance.fleet.speed_limits:
        with suppress(ValueError):
            speed = min(speed, limit_on(street.attributes, "speed") or math.inf)
    return speed

"""Streets that are driven more slowly than the vehicles could."""

import math
from collections.abc import Iterator

from hgap.errors import InputError
from hgap.model.base import BaseInstance
from hgap.model.costing import top_speed
from hgap.model.rules.limit_notes import posted, posted_notes
from hgap.model.rules.rule import Rule


class SpeedLimits(Rule):
    def summary(self, instance: BaseInstance) -> str:
        return "speed limits" if instance.fleet.speed_limits else ""

    def require_plannable(self, instance: BaseInstance) -> None:
        if instance.fleet.speed_limits and not instance.timed:
            raise InputError(
                "Speed limits need a driving speed (--drive-speed on the command line)."
            )

    def notes(self, instance: BaseInstance) -> Iterator[str]:
        if instance.fleet.speed_limits:
            yield from posted_notes(instance, "speed", posted(instance, "speed"))
            if all(top_speed(instance, street) == math.inf for street in instance.streets):
                yield "No street has a speed limit: that takes a column named maxspeed or speed."

"""Speeds, which make every cost a time."""

from __future__ import annotations

from typing import TYPE_CHECKING

from hgap.errors import InputError
from hgap.model.rules.rule import Rule, Setting

if TYPE_CHECKING:
    from hgap.model.fleet.fleet import Fleet
    from hgap.model.instance import Instance


class Speeds(Rule):
    heading = "Speeds and shift"
    settings = (
        Setting(
            "drive_speed",
            "speed",
            noun="the driving speed",
            flag_help="makes costs seconds; needs lengths",
            metavar="KMH",
            label="Driving speed (km/h)",
            explanation="With a speed, routes are planned by time, and the shift is in hours.",
        ),
        Setting(
            "serve_speed",
            "speed",
            noun="the serving speed",
            flag_help="while serving (default: --drive-speed)",
            metavar="KMH",
            label="Serving speed (km/h)",
            explanation="While gritting, sweeping or collecting.",
        ),
    )

    def summary(self, instance: Instance) -> str:
        return "speeds" * instance.timed

    def require_consistent(self, fleet: Fleet) -> None:
        if (
            fleet.serve_speed
            and not fleet.has_speeds
            and not any(t.drive_speed for t in fleet.types)
        ):
            raise InputError("A serving speed needs a driving speed too.")

    def require_costable(self, instance: Instance) -> None:
        fleet = instance.fleet
        given = [vehicle for vehicle in fleet.types if vehicle.drive_speed or vehicle.serve_speed]
        if (given or fleet.serve_speed) and not instance.timed:
            lacking = next(vehicle for vehicle in fleet.types if not vehicle.drive_speed)
            has = f"{given[0].label} has a speed" if given else "there is a serving speed"
            raise InputError(
                f"No driving speed is given for {lacking.label}, but {has}. Give every type a "
                "drive_speed, or give one for all (--drive-speed on the command line)."
            )

    def require_fit(self, instance: Instance) -> None:
        if instance.timed and not instance.length_unit:
            raise InputError(
                "Speeds need streets of known length: a map, or a table with a unit in its "
                'header, such as "Length (km)".'
            )

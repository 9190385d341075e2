"""Speeds, for the fleet or by type, which make every duration seconds."""

from hgap.errors import InputError
from hgap.model.base import BaseInstance
from hgap.model.place_titles import type_title
from hgap.model.rules.rule import Rule


class Speeds(Rule):
    def summary(self, instance: BaseInstance) -> str:
        return "speeds" if instance.timed else ""

    def require_costable(self, instance: BaseInstance) -> None:
        fleet = instance.fleet
        given = [vehicle for vehicle in fleet.types if vehicle.drive_speed or vehicle.serve_speed]
        if (given or fleet.serve_speed) and not instance.timed:
            lacking = next(vehicle for vehicle in fleet.types if not vehicle.drive_speed)
            has = (
                f"{type_title(instance, given[0])} has a speed"
                if given
                else "there is a serving speed"
            )
            raise InputError(
                f"No driving speed is given for {type_title(instance, lacking)}, but {has}. Give "
                "every type a drive_speed, or give one for all (--drive-speed on the command line)."
            )

    def require_fit(self, instance: BaseInstance) -> None:
        if instance.timed and not instance.length_unit:
            raise InputError(
                "Speeds need streets of known length: a map, or a table with a unit in its "
                'header, such as "Length (km)".'
            )

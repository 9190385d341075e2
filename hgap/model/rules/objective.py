"""What makes one plan better than another: the total, or first something else."""

from __future__ import annotations

from typing import TYPE_CHECKING

from hgap.errors import InputError
from hgap.model.rules.rule import Rule, Setting

if TYPE_CHECKING:
    from hgap.model.instance import Instance


_SUMMARIES = {
    "total": "",
    "longest": "even shares",
    "priority": "priorities first",
    "vehicles": "fewest vehicles",
}


class Objective(Rule):
    settings = (
        Setting(
            "objective",
            "choice",
            noun="the objective",
            flag_help="what counts before the total: the longest route, when each priority is "
            "done, or the number of vehicles",
            label="Aim",
            explanation="Sharing evenly makes the longest route as short as it can be with your "
            "vehicles. Priorities first finishes priority 1 as soon as it can, then priority 2, "
            "and so on. Fewest vehicles finds the smallest fleet. The total comes second.",
            choices=tuple(_SUMMARIES),
        ),
    )
    beyond_the_paper = "an objective other than the total, such as balanced routes"

    def summary(self, instance: Instance) -> str:
        return _SUMMARIES[instance.fleet.objective]

    def require_plannable(self, instance: Instance) -> None:
        aims = {"longest": "Balancing routes", "priority": "Putting priorities first"}
        aim = aims.get(instance.fleet.objective)
        if aim and all(own.count is None for own in instance.vehicle_types):
            raise InputError(
                f"{aim} needs the number of vehicles at each depot "
                f"({'a count in --fleet' if instance.fleet.types else '--vehicles'} on the command "
                "line)."
            )

"""What makes one plan better than another: the total, or first something else."""

from hgap.errors import InputError
from hgap.model.base import BaseInstance
from hgap.model.rules.rule import Rule

_SUMMARIES = {
    "total": "",
    "longest": "even shares",
    "priority": "priorities first",
    "vehicles": "fewest vehicles",
}


class Objective(Rule):
    beyond_the_paper = "an objective other than the total, such as balanced routes"

    def summary(self, instance: BaseInstance) -> str:
        return _SUMMARIES[instance.fleet.objective]

    def require_plannable(self, instance: BaseInstance) -> None:
        names = {"longest": "Balancing routes", "priority": "Putting priorities first"}
        name = names.get(instance.fleet.objective)
        if name and all(vehicle.count is None for vehicle in instance.vehicle_types):
            raise InputError(
                f"{name} needs the number of vehicles at each depot "
                f"({'a count in --fleet' if instance.fleet.types else '--vehicles'} on the command "
                "line)."
            )

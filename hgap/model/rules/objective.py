"""What makes one plan better than another: the total, or first the longest route."""

from __future__ import annotations

from typing import TYPE_CHECKING

from hgap.model.errors import InputError
from hgap.model.rules.rule import Rule, Setting

if TYPE_CHECKING:
    from hgap.model.instance import Instance


class Objective(Rule):
    settings = (
        Setting(
            "objective",
            "choice",
            noun="the objective",
            flag_help="longest balances the routes",
            label="Aim",
            explanation="Sharing evenly makes the longest route as short as it can be with your "
            "vehicles, and then the total.",
            choices=("total", "longest"),
        ),
    )
    beyond_the_paper = "balanced routes"

    def summary(self, instance: Instance) -> str:
        return "even shares" * (instance.fleet.objective == "longest")

    def require_plannable(self, instance: Instance) -> None:
        if instance.fleet.objective == "longest" and instance.fleet.vehicles is None:
            raise InputError(
                "Balancing routes needs the number of vehicles at each depot "
                "(--vehicles on the command line)."
            )

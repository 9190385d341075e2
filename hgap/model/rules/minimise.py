"""What a plan's cost is: distance, time or money."""

from hgap.errors import InputError
from hgap.model.base import BaseInstance
from hgap.model.rules.rule import Rule


class Minimise(Rule):
    def summary(self, instance: BaseInstance) -> str:
        return f"least {instance.fleet.minimise}" if instance.fleet.minimise else ""

    def require_costable(self, instance: BaseInstance) -> None:
        if instance.minimised == "time" and not instance.timed:
            raise InputError(
                "Minimising time needs a driving speed (--drive-speed on the command line)."
            )
        if instance.minimised == "money" and not instance.has_rates:
            raise InputError(
                "Minimising money needs a rate above 0 (--cost-per-km, --cost-per-hour or "
                "--cost-per-day on the command line, or those columns in the fleet table)."
            )

"""Rates, which turn distance and time into money, fuel and CO2."""

from collections.abc import Iterator

from hgap.errors import InputError
from hgap.model.base import BaseInstance
from hgap.model.rules.rule import Rule
from hgap.text.phrases import list_some


class Money(Rule):
    beyond_the_paper = "a cost per day"

    def summary(self, instance: BaseInstance) -> str:
        return "rates" if instance.has_rates or instance.has_co2 or instance.has_fuel else ""

    def is_beyond_the_paper(self, instance: BaseInstance) -> bool:
        is_charged = any(rates.cost_per_day for rates in instance.fleet.all_rates)
        return is_charged and instance.minimised == "money"

    def notes(self, instance: BaseInstance) -> Iterator[str]:
        fleet = instance.fleet
        free = [vehicle.name for vehicle in fleet.types if not fleet.rates_of(vehicle).has_money]
        if free and instance.has_rates:
            yield (
                f"No rate is given for {list_some([*dict.fromkeys(free)])}, whose routes cost no "
                "money. Give rates in the fleet table, or for all vehicles."
            )

    def require_costable(self, instance: BaseInstance) -> None:
        rates = instance.fleet.all_rates
        if not instance.timed and any(rate.cost_per_hour for rate in rates):
            raise InputError(
                "A cost per hour needs a driving speed (--drive-speed on the command line)."
            )
        by_km = any(rate.cost_per_km for rate in rates)
        if not instance.length_unit and (by_km or instance.has_co2 or instance.has_fuel):
            what = "A cost" if by_km else "CO2" if instance.has_co2 else "Fuel"
            raise InputError(
                f"{what} per km needs streets of known length: a map, or a table with a unit in "
                'its header, such as "Length (km)".'
            )

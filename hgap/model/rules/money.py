"""Rates, which turn distance and time into money and CO2."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING

from hgap.errors import InputError
from hgap.model.rules.rule import Rule, Setting
from hgap.text.phrases import list_some

if TYPE_CHECKING:
    from hgap.model.instance import Instance


def _rate(name: str, noun: str, flag_help: str, label: str, explanation: str) -> Setting:
    return Setting(name, "rate", noun, flag_help, label, explanation, "R", project_format=4)


class Money(Rule):
    heading = "Money"
    settings = (
        _rate(
            "cost_per_km",
            "the cost per km",
            "money for each km driven; needs lengths",
            "Cost per km",
            "Fuel, tyres and wear, whether serving or not.",
        ),
        _rate(
            "cost_per_hour",
            "the cost per hour",
            "money for each hour out, waiting included; needs speeds",
            "Cost per hour",
            "The crew's time, from leaving to coming home, waiting included.",
        ),
        _rate(
            "cost_per_day",
            "the cost per day",
            "money for each route",
            "Cost per day",
            "Paid once for each route, however short.",
        ),
        _rate(
            "co2_per_km",
            "the CO2 per km",
            "kg of CO2 for each km driven; needs lengths",
            "CO2 per km (kg)",
            "It is reported, and does not change the routes.",
        ),
        Setting(
            "currency",
            "label",
            noun="the currency",
            flag_help="shown beside money, and never converted",
            metavar="EUR",
            label="Currency",
            explanation="A sign or a code, such as € or USD. It is only a label.",
            project_format=4,
        ),
    )

    def summary(self, instance: Instance) -> str:
        return "rates" if instance.has_rates or instance.has_co2 else ""

    def notes(self, instance: Instance) -> Iterator[str]:
        fleet = instance.fleet
        free = [vehicle.name for vehicle in fleet.types if not fleet.rates_of(vehicle).has_money]
        if free and instance.has_rates:
            yield (
                f"No rate is given for {list_some([*dict.fromkeys(free)])}, whose routes cost no "
                "money. Give rates in the fleet table, or for all vehicles."
            )

    def require_costable(self, instance: Instance) -> None:
        rates = instance.fleet.all_rates
        if not instance.timed and any(rate.cost_per_hour for rate in rates):
            raise InputError(
                "A cost per hour needs a driving speed (--drive-speed on the command line)."
            )
        if not instance.length_unit and any(rate.cost_per_km or rate.co2_per_km for rate in rates):
            what = "A cost" if any(rate.cost_per_km for rate in rates) else "CO2"
            raise InputError(
                f"{what} per km needs streets of known length: a map, or a table with a unit in "
                'its header, such as "Length (km)".'
            )

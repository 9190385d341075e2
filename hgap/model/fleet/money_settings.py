"""The settings of `Fleet` that say what driving costs, and which places could be opened."""

from hgap.model.fleet.setting import Setting


def _rate(name: str, noun: str, flag_help: str, label: str, about: str, since: int = 4) -> Setting:
    return Setting(name, "rate", noun, flag_help, label, about, "R", project_format=since)


MONEY = (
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
        "fuel_per_km",
        "the fuel per km",
        "litres for each km driven, or such as 45 l/100km or 4 mpg; needs lengths",
        "Fuel",
        "It is reported, and does not change the routes. What it costs goes in the cost per km.",
        since=8,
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
SITES_TO_CHOOSE = (
    Setting(
        "candidates",
        "candidates",
        noun="the candidate sites",
        flag_help="places that could be opened, a row for each: site, name, cost_per_day, vehicles",
        metavar="TABLE",
        label="Candidates",
        explanation="Places where a depot or a site could go. They change no plan until opened.",
        project_format=8,
    ),
    Setting(
        "open_as",
        "role",
        noun="what candidates open as",
        flag_help="what a candidate becomes: a depot, or a site to unload or refill "
        "(default: depot)",
        label="Open as",
        explanation="Vehicles start and end at a depot. At a site they unload or refill.",
        choices=("depot", "site"),
        project_format=8,
    ),
)

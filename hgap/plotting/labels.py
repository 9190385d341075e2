"""Numbers with their units, and users' text made safe for a chart."""

import html
from collections import Counter

from hgap.model import Instance
from hgap.model.caching import per_instance
from hgap.model.loads import loads_are_lengths
from hgap.text.numbers import readable
from hgap.text.phrases import titled
from hgap.text.times import duration_text
from hgap.text.units import METRES_IN, SECONDS_PER_HOUR


def hover_text(text: str) -> str:
    """Keep Plotly from reading a user's text as tags or as a template field."""
    return html.escape(text, quote=False).replace("%", "&#37;").replace("$", "&#36;")


def number(value: float) -> str:
    """Spell a number with separators, and with no more decimals than a reader wants."""
    return readable(round(value, 2) if abs(value) >= 1 else float(f"{value:.3g}"))


def load_text(instance: Instance, load: float) -> str:
    """Spell a load, which is a length where the streets have no demand of their own."""
    if loads_are_lengths(instance):
        return distance_text(instance, load)
    return f"{number(load)} {instance.load_unit}".rstrip()


def load_unit(instance: Instance) -> str:
    """The unit that a demand or a capacity is typed in, if it is known."""
    return f"{instance.length_unit} served" if loads_are_lengths(instance) else instance.load_unit


def capacity_unit(instance: Instance) -> tuple[float, str]:
    """The size and the name of the unit that a vehicle's capacity is typed in."""
    if instance.shown_in_miles and loads_are_lengths(instance):
        return instance.shown_unit[0], "mi served"
    return 1, load_unit(instance)


def speed_unit(instance: Instance) -> tuple[float, str]:
    """The size in km/h and the name of the unit that a speed is typed in."""
    return (METRES_IN["mi"] / 1000, "mph") if instance.shown_in_miles else (1, "km/h")


def street_cost_title(instance: Instance) -> str:
    """What a street's own cost is called in a field or a column."""
    return titled("Length", instance.length_unit) if instance.length_unit else "Cost"


def exact_duration_text(seconds: float) -> str:
    """`duration_text`, but to the second below an hour: "4.2 s" or "3 min 05 s"."""
    if round(seconds) < 60:
        return f"{round(seconds, 1 if seconds < 10 else 0):g} s"
    if round(seconds) < SECONDS_PER_HOUR:
        return "{} min {:02} s".format(*divmod(round(seconds), 60))
    return duration_text(seconds)


def distance_text(instance: Instance, length: float) -> str:
    """Spell a length, with its unit where that is known."""
    divisor, unit = instance.shown_unit
    if instance.shown_in_miles and unit:
        miles = length / divisor
        return f"{miles:,.2f} mi" if miles >= 0.1 else instance.spell_length(length)
    if instance.length_unit != "m":
        return f"{number(length)} {instance.length_unit}".rstrip()
    return f"{length:,.0f} m" if round(length) < 1000 else f"{length / 1000:,.2f} km"


def cost_text(instance: Instance, cost: float) -> str:
    """Spell a cost as the time, distance or bare number that it is."""
    return exact_duration_text(cost) if instance.timed else distance_text(instance, cost)


def cost_axis(instance: Instance) -> tuple[float, str]:
    """What to divide costs by for an axis or a table, and the unit that results."""
    if instance.timed:
        return SECONDS_PER_HOUR, "h"
    return instance.shown_unit


def cost_name(instance: Instance) -> str:
    """What a planner calls this instance's cost."""
    if instance.timed:
        return "Time"
    return "Distance" if instance.length_unit and instance.cost_is_distance else "Cost"


def share_text(part: float, whole: float) -> str:
    """Give a part of a whole in percent."""
    return f"{part / whole if whole else 0:.0%}"


def place_title(instance: Instance, junction: str, role: str = "depot") -> str:
    """Give "North Yard", or for a place with no name "Mill Lane depot", or else "depot 52"."""
    if name := instance.place_names.get(junction):
        return name
    street = _streets_of_places(instance).get(junction)
    if street is None:
        return f"{role} {junction}"
    is_shared = list(_streets_of_places(instance).values()).count(street) > 1
    return f"{street} {role.lower()}" + (f" ({junction})" if is_shared else "")


def street_and_id(instance: Instance, junction: str) -> str:
    """Give "Mill Lane (52)" for a depot or a site, where a user may have to type its id."""
    street = _streets_of_places(instance).get(junction)
    return f"{street} ({junction})" if street else junction


@per_instance
def _streets_of_places(instance: Instance) -> dict[str, str]:
    """The street of each depot and site whose id is only a number. A word is the user's name."""
    places = (*instance.depots, *instance.fleet.unload_at)
    names = {place: Counter[str]() for place in places if not any(map(str.isalpha, place))}
    for street in instance.streets if names else ():
        for end in (street.tail, street.head):
            if street.name and end in names:
                names[end][street.name] += 1
    return {place: found.most_common(1)[0][0] for place, found in names.items() if found}

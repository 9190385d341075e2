"""The units of the solution's columns, which every export with those columns states."""

from collections import defaultdict

from hgap.model import Instance
from hgap.model.formatting import formats_of
from hgap.text.phrases import either


def units_of(instance: Instance) -> dict[str, str]:
    """Give the unit of each column of a solution that may hold an amount."""
    formats = formats_of(instance)
    length, money = "as the network's costs", "as the rates"
    load = formats.stored_load_unit or "as the network's demands"
    units = {
        "cost": formats.stored_cost_unit or (money if instance.minimised == "money" else length),
        "time": formats.stored_duration_unit or length,
        "demand": load,
        "load": load,
    }
    for name in instance.load_names:
        units[f"load:{name}"] = instance.load_units.get(name) or "as the network's demands"
    if instance.has_rates or instance.has_co2:
        units |= {"distance": formats.length_unit or length, "money": formats.currency or money}
    return units


def units_text(instance: Instance) -> str:
    """Give "Unit of cost and time: s. Unit of demand and load: kg."."""
    columns = defaultdict(list)
    for column, unit in units_of(instance).items():
        columns[unit].append(column)
    return " ".join(f"Unit of {either(names, 'and')}: {unit}." for unit, names in columns.items())

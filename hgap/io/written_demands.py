"""A street's demands for a format that has no stops, no spread rate and no shared demands."""

from collections import Counter

from hgap.model import Instance
from hgap.model.costing import km_per_unit
from hgap.model.roads.street import kerb_demands, kerbside
from hgap.text.numbers import tidy, total

KERBS = ("demand_left", "demand_right")


def demand_columns(instance: Instance) -> dict[str, list[float]]:
    """`demand`, and those of the kerbs and of further loads where some street has one.

    Read again under the same rules, a street's passes load together what they do now.
    """
    rows = [_demands(instance, index) for index in range(len(instance.streets))]
    used = {role for row in rows for role, amount in row.items() if amount}
    roles = ["demand", *(() if used.isdisjoint(KERBS) else KERBS)]
    roles += sorted(used.difference(roles))
    return {role: [row.get(role, 0) for row in rows] for role in roles}


def _demands(instance: Instance, index: int) -> dict[str, float]:
    street, stops = instance.streets[index], kerbside(instance.streets[index])
    if not (stops or street.demand_left or street.demand_right):
        further = {f"demand:{name}": amount for name, amount in street.demands}
        return {"demand": instance.pass_demands[index]} | further
    kerbs = dict(zip(KERBS, kerb_demands(street), strict=True))
    first = {"demand": total(s.demand for s in stops if not s.side) if stops else street.demand}
    first |= kerbs
    by_kerb = [role for role, amount in kerbs.items() if amount and instance.fleet.one_side]
    passes = 1 if by_kerb else instance.passes_of(street)
    if stops or instance.passes_share_demand:
        first = {role: amount / passes for role, amount in first.items()}
    for role in by_kerb or ["demand"]:
        first[role] += (instance.fleet.rate or 0) * km_per_unit(instance) * street.cost
    sums = Counter[str]()
    for amounts in (street.demands, *(stop.demands for stop in stops)):
        sums.update(dict(amounts))
    further = {f"demand:{name}": amount / (passes if stops else 1) for name, amount in sums.items()}
    return {role: tidy(amount) for role, amount in (first | further).items()}

"""Reasons why no plan can exist that show without a search."""

from hgap.errors import InputError, NoPlanError
from hgap.model.formatting import name_streets
from hgap.model.instance import Instance
from hgap.model.rules import RULES
from hgap.model.rules.access import require_admitted
from hgap.model.rules.vehicle_types import require_placed
from hgap.model.skipping import shortfall_text, stops_text


def best_effort_may_help(instance: Instance) -> bool:
    """Whether to offer it where there is no plan. What is out of reach has a remedy of its own."""
    if instance.fleet.best_effort or not instance.available_types:
        return False
    is_cut_off = instance.unreachable_points and not instance.skip_unreachable
    return instance.unreachable == instance.skipped and not is_cut_off


def require_plannable(instance: Instance) -> None:
    """Refuse an instance that plainly has no plan, naming the cause and what would help."""
    if not instance.depots:
        raise InputError(
            "No depot is set. Choose the junctions that vehicles start from "
            "(--depots on the command line)."
        )
    require_placed(instance)
    instance.require_costable()
    require_admitted(instance)
    if cut_off := sorted(set(instance.unreachable).difference(instance.skipped)):
        raise NoPlanError(
            f"No depot can reach {name_streets(instance, cut_off)} and find a way "
            f"back. That is {shortfall_text(instance)}. Connect the streets, check one-way "
            "directions, add a depot, or skip unreachable streets (--skip-unreachable on the "
            "command line)."
        )
    lost = () if instance.leaves_unreachable else instance.unreachable_points
    if items := [len(instance.streets) + point for point in lost]:
        raise NoPlanError(
            f"No vehicle that may visit {name_streets(instance, items)} can get there and find a "
            f"way back. That is {stops_text(instance, [instance.points[p] for p in lost])}. Move "
            "the points, check one-way directions and vehicle types, or skip what is unreachable "
            "(--skip-unreachable on the command line)."
        )
    for rule in RULES:
        try:
            rule.require_plannable(instance)
        except NoPlanError:
            if not (instance.fleet.best_effort and instance.available_types):
                raise

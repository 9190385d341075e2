"""The longest that a route may be out, with waits and breaks, whatever is minimised."""

from collections.abc import Iterator

from hgap.errors import NoPlanError
from hgap.model.base import BaseInstance, BasePlan
from hgap.model.costing import least_costing
from hgap.model.formatting import formats_of
from hgap.model.rules.rule import Rule
from hgap.model.rules.work import least_duration, work_by_part
from hgap.text.formats import Formats
from hgap.text.numbers import readable, total
from hgap.text.phrases import count_text


class Shift(Rule):
    beyond_the_paper = "a shift limit"

    def summary(self, instance: BaseInstance) -> str:
        return "shift" if instance.fleet.shift else ""

    def require_plannable(self, instance: BaseInstance) -> None:
        shift = instance.fleet.shift
        if shift is None or instance.fleet.vehicles is None or instance.fleet.week:
            return
        for _, tasks, title, vehicles in work_by_part(instance):
            work = least_duration(instance, tasks)
            if vehicles and work > total([shift * vehicles]):
                formats = formats_of(instance)
                has, takes = formats.contrast(Formats.duration, shift * vehicles, work, exact=True)
                raise NoPlanError(
                    f"The shifts of {count_text(vehicles, 'vehicle')} add up to {has}, but "
                    f"{formats.words.serving} {title} alone takes {takes}. Add vehicles, or "
                    "lengthen the shift."
                )

    def step_violations(self, plan: BasePlan) -> Iterator[str]:
        instance = plan.instance
        # Where a route's cost is its duration, it needs no timetable.
        is_cost = not (instance.has_windows or instance.rests or instance.fleet.types)
        is_cost = is_cost and least_costing(instance).cost_is_duration
        verb, unit = ("costs", "") if is_cost else ("takes", " s" if instance.timed else "")
        for index, route in enumerate(plan.routes):
            if (shift := instance.vehicle_of(route).shift) is None or not route.steps:
                continue
            end = route.cost if is_cost else plan.time_out(index)
            if end > shift:
                yield (
                    f"{plan.title(index)} {verb} {readable(end)}{unit}, over "
                    f"the shift of {readable(shift)}{unit}."
                )

    def violations(self, plan: BasePlan) -> Iterator[str]:
        instance = plan.instance
        for index, route in enumerate(plan.routes):
            shift = instance.vehicle_of(route).shift
            if shift is not None and route.steps and (end := plan.time_out(index)) > shift:
                over, out, most = formats_of(instance).excess(Formats.duration, end, shift)
                yield f"{plan.title(index)} is {over} over the shift: {out} against {most}."

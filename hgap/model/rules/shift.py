"""The time by which a route must end. With no waiting or fixed cost, that limits its cost."""

from collections.abc import Iterator

from hgap.errors import NoPlanError
from hgap.model.base import BaseInstance, BasePlan
from hgap.model.formatting import formats_of
from hgap.model.rules.rule import Rule
from hgap.model.rules.work import needs_of, work_by_part
from hgap.model.spelling import spell_cost
from hgap.text.numbers import readable, total
from hgap.text.phrases import count_text


class Shift(Rule):
    beyond_the_paper = "a shift limit"

    def summary(self, instance: BaseInstance) -> str:
        return "shift" * bool(instance.fleet.shift)

    def require_plannable(self, instance: BaseInstance) -> None:
        shift = instance.fleet.shift
        if shift is None or instance.fleet.vehicles is None or instance.fleet.week:
            return
        for _, indexes, title, vehicles in work_by_part(instance):
            _, work = needs_of(instance, indexes)
            if vehicles and work > total([shift * vehicles]):
                raise NoPlanError(
                    f"The shifts of {count_text(vehicles, 'vehicle')} add up to "
                    f"{spell_cost(instance, shift * vehicles)}, but serving {title} alone takes "
                    f"{spell_cost(instance, work)}. Add vehicles, or lengthen the shift."
                )

    def step_violations(self, plan: BasePlan) -> Iterator[str]:
        instance = plan.instance
        is_cost = not (instance.windows or instance.fleet.types)
        for index, route in enumerate(plan.routes):
            if (shift := instance.vehicle_of(route).shift) is None or not route.steps:
                continue
            end = route.cost if is_cost else plan.timetables[index][-1].end
            if end > shift:
                yield (
                    f"{plan.title(index)} {'costs' if is_cost else 'takes'} {readable(end)}, over "
                    f"the shift of {readable(shift)}."
                )

    def violations(self, plan: BasePlan) -> Iterator[str]:
        instance = plan.instance
        for index, route in enumerate(plan.routes):
            shift = instance.vehicle_of(route).shift
            if (
                shift is not None
                and route.steps
                and (end := plan.timetables[index][-1].end) > shift
            ):
                spell = formats_of(instance).duration
                yield (
                    f"{plan.title(index)} is {spell(end - shift)} over the shift: {spell(end)} "
                    f"against {spell(shift)}."
                )

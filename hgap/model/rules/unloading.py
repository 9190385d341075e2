"""Tips and salt stores, where a route empties or refills, and goes on."""

from collections.abc import Iterator

from hgap.errors import InputError, NoPlanError
from hgap.model.base import BaseInstance, BasePlan
from hgap.model.formatting import formats_of
from hgap.model.place_titles import place_title
from hgap.model.rules.further_loads import loads_along
from hgap.model.rules.rule import Rule
from hgap.model.rules.windows import hours_of
from hgap.model.rules.work import name_tasks, work_by_part
from hgap.model.tasks import Opening
from hgap.text.formats import Formats
from hgap.text.jobs import words_of
from hgap.text.numbers import tidy
from hgap.text.times import UnclearTime, service_duration


class Unloading(Rule):
    beyond_the_paper = "unloading"

    def summary(self, instance: BaseInstance) -> str:
        if not (instance.fleet.unload_at or instance.fleet.unload_cost):
            return ""
        call = formats_of(instance).words.unloading
        return call if call.endswith("ing") else f"{call}s"

    def require_fit(self, instance: BaseInstance) -> None:
        site = words_of(instance.fleet.job, american=instance.shown_in_miles).site.capitalize()
        instance.require_junctions(site, instance.fleet.unload_at)

    def require_costable(self, instance: BaseInstance) -> None:
        _ = instance.openings  # Reading them refuses a time that is unclear.

    def notes(self, instance: BaseInstance) -> Iterator[str]:
        return (f"{fault}, so it is not used." for fault in _too_brief(instance))

    def require_plannable(self, instance: BaseInstance) -> None:
        faults = list(_too_brief(instance))
        if (
            faults
            and len(faults) == len(instance.sites)
            and any(t.is_loaded for t in instance.tasks)
        ):
            raise NoPlanError(f"{faults[0]}. Widen its hours, or add another site.")
        are_closed = all(vehicle.is_round_trip for vehicle in instance.vehicle_types)
        for part, tasks, *_ in work_by_part(instance) if instance.sites and are_closed else ():
            loaded = [task for task in tasks if task.is_loaded]
            if loaded and all(instance.parts[site] != part for site in instance.sites):
                raise NoPlanError(
                    f"A route that serves {name_tasks(instance, loaded)} can reach no "
                    f"{formats_of(instance).words.site} and come back. Add a site in that part of "
                    "the network."
                )

    def step_violations(self, plan: BasePlan) -> Iterator[str]:
        instance, formats = plan.instance, formats_of(plan.instance)
        for index, route in enumerate(plan.routes if instance.sites else ()):
            further = loads_along(instance, route)[-1:] if instance.load_names else []
            if route.steps and (route.steps[-1].load or any(map(any, further))):
                call = formats.words.unloading
                call = call if call.endswith("ing") else f"a last {call}"
                yield f"{plan.title(index)} comes home without {call}."
        for index, site, end, closes in late_unloadings(plan):
            late, _ = formats.contrast(Formats.duration, round(end - closes, 9), 0)
            yield (
                f"{plan.title(index)} leaves {_title(instance, site)} {late} late: it closes at "
                f"{formats.moment(closes)}."
            )


def late_unloadings(plan: BasePlan) -> list[tuple[int, str, float, float]]:
    """The index of the route, the site, when the unloading ends, and when the site closes."""
    hours = {site: one.window for site, one in plan.instance.openings.items() if one.window}
    return [
        (index, step.start, span.end, hours[step.start].latest)
        for index, route in enumerate(plan.routes if hours else ())
        for step, span in zip(route.steps, plan.timetables[index], strict=True)
        if step.action == "unload" and step.start in hours and span.end > hours[step.start].latest
    ]


def openings_of(instance: BaseInstance) -> dict[str, Opening]:
    """What unloading takes at each site, and when it may be done."""
    usual = instance.fleet.unload_cost
    openings = dict.fromkeys(instance.sites, Opening(usual))
    for site in instance.fleet.sites:
        title, time = _title(instance, site.site), site.unload_time
        try:
            taken = usual if time is None else service_duration(time, instance.timed)
        except UnclearTime as error:
            raise InputError(f'The unloading time of {title} is "{time}", {error}.') from None
        has_hours = site.earliest is not None or site.latest is not None
        openings[site.site] = Opening(taken, hours_of(instance, site, title) if has_hours else None)
    return openings


def _title(instance: BaseInstance, site: str) -> str:
    return place_title(instance, site, formats_of(instance).words.site)


def _too_brief(instance: BaseInstance) -> Iterator[str]:
    """Say of each site that is never open for long enough how that is."""
    for site, (taken, window) in instance.openings.items():
        if window and tidy(window.earliest + taken) > window.latest:
            span = abs(window.latest - window.earliest)
            formats = formats_of(instance).apart(Formats.duration, taken, span)
            formats = formats.apart(Formats.moment, *window, window.earliest + taken)
            title = _title(instance, site)
            yield (
                f"{title[0].upper()}{title[1:]} opens at {formats.moment(window.earliest)} and "
                f"closes at {formats.moment(window.latest)}, but a call there takes "
                f"{formats.duration(taken)}"
            )

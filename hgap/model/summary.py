"""What a plan achieves under the rules of time, of a mixed fleet and of a week."""

from collections import Counter
from dataclasses import replace

from hgap.model.plan import Plan
from hgap.model.rules.priorities import deadlines
from hgap.model.timetable import span_text, time_text
from hgap.model.wording import list_some


def plan_lines(plan: Plan) -> list[str]:
    """A sentence each on the vehicles used, the priorities and the waiting, where there are any."""
    instance, lines = plan.instance, []
    if used := Counter(route.vehicle for route in plan.routes if route.vehicle):
        lines.append(f"Routes by type: {', '.join(f'{name} {n}' for name, n in used.items())}.")
    if instance.fleet.week:
        days = (f"{day} {len(of_day(plan, day).routes)}" for day in instance.fleet.week)
        lines.append(f"Routes by day: {', '.join(days)}.")
    if plan.finished:
        due, at = deadlines(instance), "after" if instance.start is None else "at"
        done = [
            f"{priority} {at} {time_text(instance, time)}"
            + (f" (due {time_text(instance, due[priority])})" if priority in due else "")
            for priority, time in plan.finished.items()
        ]
        lines.append(f"Priorities are done: {list_some(done, 9)}.")
    if instance.windows and (waited := sum(s.wait for spans in plan.timetables for s in spans)):
        lines.append(f"Vehicles wait {span_text(instance, waited)} in all, for streets to open.")
    return lines


def of_day(plan: Plan, day: str) -> Plan:
    """One day's routes, with their numbers, to show or to hand out. It is no whole plan."""
    pairs = zip(plan.routes, plan.numbers, strict=True)
    return Plan(plan.instance, tuple(replace(r, number=n) for r, n in pairs if r.day == day))

"""What a plan achieves under the rules of time, of a mixed fleet and of a week."""

from collections import Counter
from dataclasses import replace

from hgap.model.plan import Plan
from hgap.model.rules.priorities import deadlines
from hgap.model.timetable import span_text, time_text
from hgap.text.phrases import list_some


def plan_lines(plan: Plan) -> list[str]:
    """A sentence each on the vehicles used, the priorities and the waiting, where there are any."""
    instance, lines = plan.instance, []
    if used := Counter(route.vehicle for route in plan.routes if route.vehicle):
        lines.append(f"Routes by type: {', '.join(f'{name} {n}' for name, n in used.items())}.")
    if instance.fleet.week:
        days = (f"{day} {len(of_day(plan, day).routes)}" for day in instance.fleet.week)
        lines.append(f"Routes by day: {', '.join(days)}.")
    if plan.finished:
        done = [_done_text(plan, priority) for priority in plan.finished]
        lines.append(f"Priorities are done: {list_some(done, 9)}.")
    if instance.windows and (waited := sum(s.wait for spans in plan.timetables for s in spans)):
        lines.append(f"Vehicles wait {span_text(instance, waited)} in all, for streets to open.")
    return lines


def _done_text(plan: Plan, priority: int) -> str:
    """Give "1 at 06:14 (due 07:00)", or in a week "1 on Thu at 06:14"."""
    instance, (day, time) = plan.instance, plan.last_served[priority]
    asides = []
    if (latest := time_text(instance, plan.finished[priority])) != time_text(instance, time):
        asides.append(f"{'within' if instance.start is None else 'by'} {latest} on earlier days")
    if priority in (due := deadlines(instance)):
        asides.append(f"due {time_text(instance, due[priority])}{' each day' if day else ''}")
    words = str(priority), day and f"on {day}", "after" if instance.start is None else "at"
    said = " ".join(filter(None, (*words, time_text(instance, time))))
    return f"{said} ({'; '.join(asides)})" if asides else said


def of_day(plan: Plan, day: str) -> Plan:
    """One day's routes, with their labels, to show or to hand out. It is no whole plan."""
    marks = zip(plan.routes, plan.numbers, plan.names, strict=True)
    routes = (replace(r, number=number, name=name) for r, number, name in marks if r.day == day)
    return Plan(plan.instance, tuple(routes))

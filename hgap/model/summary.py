"""What a plan achieves under the rules of time and of a mixed fleet, in sentences."""

from collections import Counter

from hgap.model.plan import Plan
from hgap.model.rules.priorities import deadlines
from hgap.model.timing import span_text, time_text
from hgap.model.wording import list_some


def plan_lines(plan: Plan) -> list[str]:
    """A sentence each on the vehicles used, the priorities and the waiting, where there are any."""
    instance, lines = plan.instance, []
    if used := Counter(route.vehicle for route in plan.routes if route.vehicle):
        lines.append(f"Routes by type: {', '.join(f'{name} {n}' for name, n in used.items())}.")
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

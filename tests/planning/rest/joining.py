"""Join what was done to the new routes, and hold the whole against the night's own rules."""

from collections import Counter
from dataclasses import replace

from hgap.model import Plan, drive
from hgap.model.check import check_drive
from hgap.model.plan import gaps_on
from hgap.model.rules import RULES, Cycles, Pins, Vehicles, Week
from hgap.model.stops import stops_of


def steps_done(plan, at):
    """By the number of their route."""
    return {
        number: [step for step, span in zip(route.steps, spans, strict=True) if 0 < at >= span.end]
        for number, route, spans in zip(plan.numbers, plan.routes, plan.timetables, strict=True)
    }


def work_of(instance, steps):
    """Each stop and point, and each pass of a street with no stops, by direction if it has two."""
    work = Counter()
    for step in steps:
        if step.action == "visit":
            work["point", step.point] += 1
        elif step.action == "serve" and any(
            not s.is_point for s in instance.streets[step.street].stops
        ):
            work.update((step.street, stop.number, stop.along) for stop in stops_of(instance, step))
        elif step.action == "serve":
            work[step.street] += 1
    return work


def require_each_once(night, at, rest):
    """The done steps and the new routes do just the work of the night, and load as much."""
    done = [step for steps in steps_done(night, at).values() for step in steps]
    new = [step for route in rest.routes for step in route.steps]
    whole = [step for route in night.routes for step in route.steps]
    assert work_of(night.instance, done) + work_of(rest.instance, new) == work_of(
        night.instance, whole
    )
    ways = Counter((s.street, s.forward) for s in (*done, *new) if s.action == "serve")
    for index, street in enumerate(night.instance.streets):
        if not (street.one_way or street.tail == street.head or street.stops):
            fixed = Counter(t.arcs for t in night.instance.tasks_by_item.get(index, ()))
            if index in night.instance.workloads or ways[index, True] + ways[index, False]:
                assert (
                    ways[index, True] >= fixed[(2 * index,)]
                    or not ways[index, True] + ways[index, False]
                )
                assert (
                    ways[index, False] >= fixed[(2 * index + 1,)]
                    or not ways[index, True] + ways[index, False]
                )


def require_sound_joins(night, at, rest, out=()):
    """A vehicle that was out has a route, which joined to its done steps keeps every rule.

    Cycles and pins are left out, since they hold anew for work that changes hands.
    """
    instance, new = night.instance, dict(zip(rest.numbers, range(len(rest.routes)), strict=True))
    assert not new.keys() & set(out)
    for (number, done), route in zip(steps_done(night, at).items(), night.routes, strict=True):
        if number in out or not at or len(done) == len(route.steps):
            continue
        steps = rest.routes[new[number]].steps if number in new else ()
        moves = [step.move for step in done] + [_as_at_night(night, rest, step) for step in steps]
        if None in moves:
            continue
        whole = replace(route, steps=drive(instance, route.depot, moves, route.vehicle).steps)
        if instance.fleet.demand_per_day:
            whole = replace(
                whole,
                steps=drive(
                    instance, route.depot, moves, route.vehicle, _gaps(night, route.day)
                ).steps,
            )
        check_drive(instance, whole, f"Route {number}")
        alone = Plan(instance, (whole,))
        for rule in RULES:
            if not isinstance(rule, Cycles | Pins | Vehicles | Week):
                assert not list(rule.step_violations(alone))
        assert [s.load for s in whole.steps[len(done) :]] == [s.load for s in steps]
        if steps and not night.timetables[night.numbers.index(number)][len(done)].wait:
            ends = [span.end for span in alone.timetables[0][len(done) :]]
            assert ends == [span.end for span in rest.timetables[new[number]]]


def _gaps(night, day):
    routes = (route for route in night.routes if route.day == day)
    return {item: gap for route in routes for item, gap in gaps_on(night.instance, route).items()}


def _as_at_night(night, rest, step):
    """The step as a move of the night. None if its stops have been parted in another way."""
    if step.action != "serve" or step.street not in night.instance.workloads:
        return step.move

    def look(workload):
        return workload.arcs, workload.side, [(stop.number, stop.along) for stop in workload.stops]

    looks = [*map(look, night.instance.workloads[step.street])]
    own = look(rest.instance.workload(step.street, step.part))
    return step.move._replace(part=looks.index(own)) if own in looks else None

"""A ring of six streets round from A, and a night on which two vehicles take half each.

Each street is 1 km, and with speeds takes 100 s. Route 1 serves A-B-C-D and route 2 A-F-E-D, and
each drives back the way it came.
"""

from dataclasses import replace

import hgap
from hgap.model import Fleet, Instance, Params, Plan, Street
from tests.io.export.village import plan_of

QUICK = Params(ps=4, ni=20, nr=0)
HALVES = "s0 s1 s2 d2' d1' d0'", "s5' s4' s3' d3 d4 d5"


def ring(capacity=None, streets=None, **rules):
    """`streets` has further fields for some, by index."""
    ends = zip("ABCDEF", "BCDEFA", strict=True)
    fields = streets or {}
    roads = [
        Street(a, b, 1000, 1, name=a + b, **fields.get(i, {})) for i, (a, b) in enumerate(ends)
    ]
    rules = {"drive_speed": 36} | ({} if "types" in rules else {"vehicles": (2,)}) | rules
    return Instance(roads, ["A"], capacity, fleet=Fleet(**rules), length_unit="m")


def night(instance, routes=HALVES, vehicles=("", ""), **marks):
    """`marks` has a value for each route."""
    made = (plan_of(instance, moves).routes[0] for moves in routes)
    made = [
        replace(route, vehicle=vehicle, **{name: values[n] for name, values in marks.items()})
        for n, (route, vehicle) in enumerate(zip(made, vehicles, strict=False))
    ]
    plan = Plan(instance, tuple(made))
    hgap.check(plan)
    return plan


def rest(plan, at, today=None, **options):
    result = hgap.solve(today or plan.instance, QUICK, threads=1, like=plan, at=at, **options)
    hgap.check(result.plan)
    return result


def drives(plan):
    """By number, as "B+C-D u": it serves to C, drives on to D, and unloads."""

    def text(step):
        if step.street is None:
            return f" {step.action[0]} "
        return ("+" if step.action == "serve" else "-") + step.end

    return {
        number: " ".join((route.steps[0].start + "".join(map(text, route.steps))).split())
        for number, route in zip(plan.numbers, plan.routes, strict=True)
    }


def ruled(instance, **rules):
    return replace(instance, fleet=replace(instance.fleet, **rules))

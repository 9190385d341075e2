"""What a serving pass takes from the kerb: which side, as the driver sees it, and which stops."""

from typing import NamedTuple

from hgap.io.export.passes import stated_passes
from hgap.model import Instance, Step
from hgap.model.roads.stop import OTHER_SIDE, Side
from hgap.model.stops import count_of
from hgap.model.tasks import Task
from hgap.text.phrases import count_text


class Kerb(NamedTuple):
    """A side of the vehicle."""

    side: Side = ""
    is_far: bool = False
    """The vehicle collects on the other, as on a one-way street with work on both kerbs."""


def as_driven(instance: Instance, side: Side, forward: bool) -> Kerb:
    """A street's kerb, from a vehicle that drives it one way or the other."""
    seen, fleet = side if forward else OTHER_SIDE[side], instance.fleet
    return Kerb(seen, fleet.one_side and seen == OTHER_SIDE[fleet.drive_on])


def kerb_of(instance: Instance, step: Step) -> Kerb:
    """The one kerb that a step serves, where vehicles collect on one side."""
    if step.action != "serve" or step.street is None or not instance.fleet.one_side:
        return Kerb()
    return as_driven(instance, instance.workload(step.street, step.part).side, step.forward)


def stops_text(count: int, kerb: Kerb) -> str:
    """Give "12 stops on the right", or as much of that as is known."""
    words = count and count_text(count, "stop"), kerb.side and f"on the {kerb.side}"
    return " ".join(word for word in words if word)


def sides_of(instance: Instance, task: Task) -> str:
    """Say which sides a pass serves, where the street is served on both, and not by kerb."""
    street, fleet = instance.streets[task.item], instance.fleet
    if stated_passes(instance, task.item):
        return ""
    if fleet.one_side and instance.workload(task.item, task.part).side:
        return ""
    if street.one_way:
        return "both sides" if street.both_sides or fleet.both_sides or fleet.one_side else ""
    return "your side" if len(task.arcs) == 1 else "both sides" if fleet.one_side else ""


def part_of(instance: Instance, step: Step) -> str:
    """Give "the first 40 of the block's 75 stops, No. 2 to No. 80", where passes share a kerb."""
    workloads = instance.workloads.get(step.street, ()) if step.street is not None else ()
    if step.action != "serve" or len(workloads) < 2 or step.part >= len(workloads):
        return ""
    taken = workloads[step.part]
    alike = [
        (stop.along, part, stop)
        for part, other in enumerate(workloads)
        if (other.side, other.arcs) == (taken.side, taken.arcs)
        for stop in other.stops
    ]
    if len(alike) == len(taken.stops) or not count_of(taken.stops):
        return ""
    met = sorted((one for one in alike if not one[2].continued), key=lambda one: one[:2])
    met = met if step.forward else met[::-1]
    places = [place for place, (_, part, _) in enumerate(met, 1) if part == step.part]
    ends = [met[place - 1][2] for place in dict.fromkeys((places[0], places[-1]))]
    titles = [stop.title for stop in ends] if all(stop.name or stop.id for stop in ends) else []
    which = f"{_ranks(places, len(met))} of the block's {count_text(len(met), 'stop')}"
    return f"{which}, {' to '.join(titles)}" if titles else which


def _ranks(places: list[int], whole: int) -> str:
    first, last, count = places[0], places[-1], len(places)
    if last - first + 1 > count:
        return f"{count:,}"
    if first == 1 or last == whole:
        return f"the {'first' if first == 1 else 'last'} {count if count > 1 else ''}".rstrip()
    return f"the {ordinal(first)}" + (f" to the {ordinal(last)}" if count > 1 else "")


def ordinal(number: int) -> str:
    endings = {} if number % 100 // 10 == 1 else {1: "st", 2: "nd", 3: "rd"}
    return f"{number}{endings.get(number % 10, 'th')}"

"""What a user is told of the amounts that an edit has converted, cleared or given a new meaning.

In each function, `after` has the amounts as they were written for `before`, and `kept` has them as
they now are. `given` names those that needed no conversion.
"""

from collections.abc import Callable, Collection, Iterator, Sequence
from functools import partial
from typing import Any, NamedTuple

from hgap.editing import hours, scales
from hgap.model import Instance
from hgap.model.fleet.breaks import Break
from hgap.model.fleet.catalogue import SETTINGS
from hgap.model.formatting import formats_of
from hgap.model.loads import loads_are_lengths
from hgap.model.place_titles import type_title
from hgap.model.roads.turn import BANNED
from hgap.model.stops import all_stops
from hgap.text.formats import Formats
from hgap.text.times import Time

_MOST_NAMED = 3


class _Amount(NamedTuple):
    noun: str
    value: Time | Break
    format: Callable[[Instance, Any], str]
    """It gives no text for a value that has no meaning in the instance."""


def capacities(instance: Instance, given: Collection[str]) -> dict[str, float]:
    """The capacities and loads that are not among the `given`, by what messages call them."""
    found = {} if "capacity" in given else {"the capacity": instance.capacity}
    for vehicle in () if "types" in given else instance.fleet.types:
        found[f"the capacity of {type_title(instance, vehicle)}"] = vehicle.capacity
        found[f"the load of {type_title(instance, vehicle)}"] = vehicle.load or None
    return {noun: capacity for noun, capacity in found.items() if capacity is not None}


def of_loads(
    before: Instance, after: Instance, kept: Instance, given: Collection[str]
) -> Iterator[str]:
    """What became of the capacities, of which there must be one."""
    old, new = capacities(after, given), capacities(kept, given)
    noun, capacity = next(iter(old.items()))
    then, now = formats_of(before), formats_of(kept)
    was, unit = _capacity_text(then, capacity), now.stored_load_unit
    others = " The same goes for the other capacities." if len(old) > 1 else ""
    if not new:
        kind = "lengths" if loads_are_lengths(kept) else f"in {unit or 'another unit'}"
        yield f"The demands are now {kind}, so {noun} ({was}) was cleared.{others}"
    elif new != old:
        if was != (text := _capacity_text(now, new[noun])):
            yield f"{_sentence(noun)} ({was}) is now {text}.{others}"
    elif then.stored_load_unit != unit or (not unit and scales.has_other_demands(before, kept)):
        text = _capacity_text(now, capacity)
        yield f"The demands have changed, and {noun} stays {text}. Check that it is in their unit."


def _capacity_text(formats: Formats, capacity: float) -> str:
    """As its field shows it."""
    is_as_a_load = formats.capacity_unit == formats.load_unit
    return (
        formats.load(capacity, fine=True) if is_as_a_load else formats.capacity_unit.text(capacity)
    )


def of_durations(
    before: Instance, after: Instance, kept: Instance, given: Collection[str]
) -> Iterator[str]:
    """What became of durations, times and fixed costs."""
    lines, values = [], {amount.noun: amount.value for amount in _amounts(kept, given)}
    for noun, old, describe in _amounts(after, given):
        was = describe(before, old)
        if noun not in values:
            yield (
                f"{_sentence(noun)} ({was}) was cleared, since no rate for driving converts it "
                f"to {kept.minimised}."
            )
        # An hour that now reads just as it was typed is no news.
        elif (now := describe(kept, values[noun])) not in ("", was) and not (
            describe is _moment and now == old
        ):
            is_as_written = not was and describe is _service_time
            lines.append(
                f"{noun} ({old}) now counts"
                if is_as_written
                else f"{noun} ({was or old}) is now {now}"
            )
    if not lines:
        return
    text, more = "; ".join(lines[:_MOST_NAMED]), len(lines) - _MOST_NAMED
    if before.timed != kept.timed:
        speed = formats_of(kept).speed(scales.usual_speed(kept) or scales.usual_speed(before) or 0)
        is_general = kept.fleet.drive_speed or before.fleet.drive_speed
        whose = "" if is_general else "the first type's "
        text = f"at {whose}{speed}, {text}"
    yield f"{_sentence(text)}." + (f" The same goes for {more} more." if more > 0 else "")


def _amounts(instance: Instance, given: Collection[str]) -> Iterator[_Amount]:
    """Each amount that an edit may convert, but only the first street, stop, site and turn."""
    fleet = instance.fleet
    for setting in SETTINGS:
        amount = getattr(fleet, setting.name)
        if setting.is_in_cost_unit and setting.name not in given and amount:
            noun = setting.noun.replace("unloading", formats_of(instance).words.unloading)
            yield _Amount(noun, amount, _duration)
    for priority, time in () if "deadline" in given else fleet.deadline:
        yield _Amount(f"priority {priority}'s deadline", time, partial(_moment, is_deadline=True))
    for priority, time in () if "cycle" in given else fleet.cycle:
        yield _Amount(f"priority {priority}'s cycle", time, _span)
    for number, one in enumerate(() if "breaks" in given else fleet.breaks, 1):
        yield _Amount(f"break {number}" if fleet.breaks[1:] else "the break", one, _break)
    if fleet.stop_time and "stop_time" not in given:
        yield _Amount("the time at each stop", fleet.stop_time, _service_time)
    if "streets" not in given:
        yield from _first_times(instance, instance.streets)
        yield from _first_times(instance, [stop for _, stop in all_stops(instance)])
    if "sites" not in given:
        yield from _first_times(instance, fleet.sites)
    for vehicle in () if "types" in given else fleet.types:
        if vehicle.shift:
            yield _Amount(f"the shift of {type_title(instance, vehicle)}", vehicle.shift, _duration)
        if vehicle.available:
            yield _Amount(
                f"the start of {type_title(instance, vehicle)}", vehicle.available, _moment
            )
        if vehicle.fixed_cost:
            yield _Amount(
                f"the fixed cost of {type_title(instance, vehicle)}", vehicle.fixed_cost, _cost
            )
    turn = next((turn for turn in instance.turns if 0 < turn.cost < BANNED), None)
    if turn and "turns" not in given:
        yield _Amount(f"the cost of the turn {'-'.join(turn.path)}", turn.cost, _duration)


def _first_times(instance: Instance, places: Sequence[hours.Place]) -> Iterator[_Amount]:
    for name, words, describe in _TIMES:
        if place := next((one for one in places if getattr(one, name, None)), None):
            noun = f"the {words} of {hours.label_of(instance, place)}"
            yield _Amount(noun, getattr(place, name), describe)


def _duration(instance: Instance, duration: float) -> str:
    return formats_of(instance).duration(duration, fine=True)


def _cost(instance: Instance, cost: float) -> str:
    return formats_of(instance).cost(cost, fine=True)


def _service_time(instance: Instance, time: Time) -> str:
    duration = hours.service_time_of(instance, time)
    return "" if duration is None else _duration(instance, duration)


def _span(instance: Instance, time: Time) -> str:
    duration = hours.span_of(instance, time)
    return "" if duration is None else _duration(instance, duration)


def _break(instance: Instance, one: Break) -> str:
    length, earliest, latest = _span(instance, one.length), *(_moment(instance, t) for t in one[1:])
    if not (length and earliest and latest):
        return ""
    return f"{length}, from {earliest.removesuffix(' after the start')} to {latest}"


def _moment(instance: Instance, time: Time, *, is_deadline: bool = False) -> str:
    moment = hours.moment_of(instance, time, is_deadline=is_deadline)
    if moment is None:
        return ""
    if instance.timed and instance.start is not None:
        return formats_of(instance).moment(moment)
    return _duration(instance, moment) + (" after the start" if instance.timed else "")


def _sentence(text: str) -> str:
    return text[:1].upper() + text[1:]


_TIMES: tuple[tuple[str, str, Callable[[Instance, Any], str]], ...] = (
    ("earliest", "earliest time", _moment),
    ("latest", "latest time", _moment),
    ("service_time", "service time", _service_time),
    ("unload_time", "time of a call", _service_time),
)

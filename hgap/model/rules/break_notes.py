"""What to tell a planner about a break that routes cannot take, or never need.

None of this is refused, since a route that is home by the end of a break's span needs none.
"""

import math
from collections.abc import Iterator

from hgap.errors import InputError
from hgap.model.base import BaseInstance
from hgap.model.fleet.breaks import Rest
from hgap.model.formatting import formats_of
from hgap.model.rules.cycles import cycles_of
from hgap.model.rules.working_time import longest_shift, soonest_rested
from hgap.text.formats import Formats
from hgap.text.phrases import either
from hgap.text.times import DAY, clock_text, since_start


def break_notes(instance: BaseInstance) -> Iterator[str]:
    """Each says what follows for the routes, and the way out. They need no search."""
    try:
        yield from unfit_breaks(instance)
    except InputError:
        return  # Planning refuses it.
    yield from _doubtful_clock_times(instance)
    ends = (instance.departure(v).time + (v.shift or math.inf) for v in instance.available_types)
    longest = max(ends, default=math.inf)
    for rest in (rest for rest in instance.rests if rest.home_by >= longest):
        yield (
            f"No route needs {_title(instance, rest)}, since every shift is over by "
            f"{formats_of(instance).moment(longest)}. To have it taken, move it to an earlier "
            "time, or lengthen the shift."
        )


def unfit_breaks(instance: BaseInstance) -> Iterator[str]:
    """The breaks that some routes cannot take, so that these must be home sooner."""
    formats, longest, ends = formats_of(instance), longest_shift(instance), soonest_rested(instance)
    for count, rest in enumerate(() if instance.has_late_starts else instance.rests):
        if rest.home_by >= longest:
            return
        title, home = _title(instance, rest), f"be home by {formats.moment(rest.home_by)}"
        if count + 1 == len(ends):
            after, _ = formats.contrast(Formats.moment, ends[count], rest.latest)
            yield (
                f"No route can take {title}, since the one before it ends at {after} at the "
                f"soonest. So every route must {home}. Move the two apart, or shorten the first."
            )
            return
        end, types, cycles = ends[count + 1], instance.available_types, cycles_of(instance)
        limits = (*(vehicle.shift or math.inf for vehicle in types), *cycles.values())
        missed = max((limit for limit in limits if limit < end), default=end)
        precise = formats.apart(Formats.moment, end, missed)
        why = f"{title}, which ends at {precise.moment(end)} at the soonest"
        way_out = "Start the break sooner, shorten it, or lengthen the"
        if end > longest:
            yield (
                f"A break fits no shift. Shifts are over by {precise.moment(longest)}, and cannot "
                f"hold {why}. So every route must {home}. {way_out} shift."
            )
            return
        if names := [v.name for v in types if rest.home_by < (v.shift or math.inf) < end]:
            yield (
                f"The shift of {either([*dict.fromkeys(names)], 'and')} cannot hold {why}. So such "
                f"a vehicle must {home}. {way_out} shift."
            )
        for priority in (p for p, cycle in cycles.items() if rest.home_by < cycle < end):
            yield (
                f"The cycle of priority {priority}, {precise.duration(cycles[priority])}, cannot "
                f"hold {why}. So a route with that priority must {home}. {way_out} cycle."
            )


def _doubtful_clock_times(instance: BaseInstance) -> Iterator[str]:
    start = instance.start
    for given in instance.fleet.breaks if instance.timed else ():
        if ":" not in str(given.latest):
            continue
        latest = since_start(given.latest, True, start)
        after = f"{formats_of(instance).duration(latest)} after the routes leave"
        if start is None:
            yield (
                f'The span of the break "{given}" was read as ending {after}. For times of day, '
                "say when they leave (--start-time on the command line)."
            )
        elif latest > DAY / 2:
            yield (
                f'The span of the break "{given}" ends {after} at {clock_text(start)}. If that is '
                "not meant, write it by the 24-hour clock, as in 12:00-13:00, or leave earlier."
            )


def _title(instance: BaseInstance, rest: Rest) -> str:
    """Give "the break of 30 min between 11:30 and 13:00"."""
    formats = formats_of(instance)
    first, last = formats.moment(rest.earliest), formats.moment(rest.latest)
    span = f"at {last}" if first == last else f"between {first} and {last}"
    return f"the break of {formats.duration(rest.length)} {span}"

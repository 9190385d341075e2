"""The fields of the drivers' breaks."""

from dataclasses import replace
from functools import partial
from typing import Any

import streamlit as st

from hgap.editing.hours import moment_of, span_of
from hgap.editing.typed_times import time_as_typed, typed_time
from hgap.model import InputError, Instance
from hgap.model.fleet.breaks import Break
from hgap.model.fleet.setting import Setting
from hgap.model.formatting import formats_of
from hgap.text.numerals import readings
from hgap.text.times import Time, checked_time, is_on_the_clock
from hgap.text.units import SECONDS_PER_HOUR
from hgap.ui.actions import action
from hgap.ui.fleet.job import change_setting, with_its_unit
from hgap.ui.widgets import field_row, synced
from hgap.workspace.workspace import Workspace

_USUAL_SHIFT = 8 * SECONDS_PER_HOUR
_QUARTER = SECONDS_PER_HOUR // 4


def break_fields(workspace: Workspace, setting: Setting) -> None:
    instance = workspace.instance
    breaks = instance.fleet.breaks

    def field(place: int, part: str, label: str, **options: Any) -> None:
        shown = with_its_unit(instance, getattr(breaks[place], part))
        change = partial(_change, workspace, place, part)
        synced(st.text_input, label, shown, change, key=f"break-{place}-{part}", **options)

    for place in range(len(breaks)):
        with st.container(gap="xsmall", key=f"break-{place}"):
            with field_row(f"break-{place}"):
                field(place, "length", f"Break {place + 1} lasts" if breaks[1:] else "Break lasts")
                remove = action(_remove, workspace, place)
                st.button("Remove", type="tertiary", on_click=remove, key=f"remove-break-{place}")
            with field_row(f"span-{place}"):
                field(place, "earliest", "Starts from")
                field(place, "latest", "Starts by", help=f"{setting.explanation} {_how(instance)}")
            earliest, latest = (moment_of(instance, time) or 0 for time in breaks[place][1:])
            if earliest > latest > 0 and instance.start is not None:
                st.caption("That span begins before the routes leave. For 1 pm, type 13:00.")
    if instance.timed:
        add = action(_add, workspace)
        st.button("Add a break", on_click=add, key="add-break", help=setting.explanation)


def _how(instance: Instance) -> str:
    if instance.start is None:
        return "Type the time since the start, as 4 h. Times of day need Routes leave at."
    return "Type a time of day, as 11:30, or the time since the start, as 4 h."


def _add(workspace: Workspace) -> None:
    """Half an hour in the middle of the shift, or a quarter halfway from the last to its end."""
    instance = workspace.instance
    breaks = instance.fleet.breaks
    shift = max((one.shift or 0 for one in instance.vehicle_types), default=0)
    after = max((moment_of(instance, one.latest) or 0 for one in breaks), default=0)
    end = shift or instance.fleet.shift or _USUAL_SHIFT
    middle = (after + end) / 2 if after < end else after + _USUAL_SHIFT / 4
    earliest = max(after, _QUARTER * (middle // _QUARTER - 2))
    times = (_written(instance, time) for time in (earliest, earliest + SECONDS_PER_HOUR))
    change_setting(workspace, "breaks", (*breaks, Break("15 min" if breaks else "30 min", *times)))


def _remove(workspace: Workspace, place: int) -> None:
    breaks = workspace.instance.fleet.breaks
    change_setting(workspace, "breaks", breaks[:place] + breaks[place + 1 :])


def _change(workspace: Workspace, place: int, part: str, text: str) -> None:
    instance = workspace.instance
    breaks = list(instance.fleet.breaks)
    is_minutes = part == "length" and instance.timed and readings(text.strip())
    time = typed_time(instance, f"{text.strip()} min" if is_minutes else text)
    if time is None:
        raise InputError("A break needs its length and both times. To do without, press Remove.")
    if part != "length":
        checked_time(time, "That")
    elif not span_of(instance, time):
        raise InputError(f'That is "{text.strip()}", but must be a length above 0, such as 30 min.')
    old = breaks[place]
    breaks[place] = old._replace(**{part: time})
    if part != "length":
        breaks[place] = _with_span_kept(instance, old, breaks[place], part)
    change_setting(workspace, "breaks", tuple(breaks))


def _with_span_kept(instance: Instance, old: Break, new: Break, part: str) -> Break:
    """Times are typed one at a time, so one that passes the other takes it along."""
    moments = [moment_of(instance, time) for time in (*old[1:], *new[1:])]
    was_from, was_by, now_from, now_by = (moment or 0 for moment in moments)
    if None in moments or now_from <= now_by or not instance.timed or _is_open(instance, new):
        return new
    width = max(was_by - was_from, 0)
    if part == "earliest":
        return new._replace(latest=_written(instance, now_from + width, new.earliest))
    return new._replace(earliest=_written(instance, max(now_by - width, 0), new.latest))


def _is_open(instance: Instance, one: Break) -> bool:
    """Whether it can be read as it is, as a span that opens before the routes leave can."""
    try:
        return bool(replace(instance, fleet=replace(instance.fleet, breaks=(one,))).rests)
    except InputError:
        return False


def _written(instance: Instance, moment: float, like: Time | None = None) -> str:
    """On the clock if there is a start time, unless `like` is a time since the start."""
    if instance.start is not None and (like is None or is_on_the_clock(like)):
        return formats_of(instance).clock(moment)
    return time_as_typed(instance, moment) if moment else "0 min"

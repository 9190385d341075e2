"""When a vehicle was serving: the state of its spreader or plough, as a column or as events."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from hgap.io.logs.rows import Coded
from hgap.io.quoting import quoted
from hgap.io.selection.conditions import Condition, cells_meeting, headers_for, values_in
from hgap.io.tables.cells import FLAGS, NO_VALUE
from hgap.text.headers import header_words
from hgap.text.numerals import readings
from hgap.text.phrases import either, list_some
from hgap.tracking.log import OFF, ON, UNKNOWN

_TOOLS = {
    "spreader": "spreader spreading spread salter salting salt sander sanding gritter gritting "
    "granular streuer streuen",
    "sprayer": "sprayer spraying brine",
    "plough": "plough ploughing plow plowing blade pflug",
    "wing": "wing",
    "scraper": "scraper",
    "broom": "broom brooms brush brushes sweeper sweeping",
    "work": "serve serving working collecting pto",
}
_TOOL = {word: tool for tool, words in _TOOLS.items() for word in words.split()}
_AT_WORK = {"serve", *(word for word in _TOOL if word.endswith("ing") and word != "wing")}
_WHICH = {"front", "rear", "left", "right", "side", "belly", "main", "1", "2", "3"}
"""These tell one tool of a kind from another."""
_SWITCHES = {
    **dict.fromkeys(("on", "down", "start", "started", "active", "engaged", "lowered"), ON),
    **dict.fromkeys(("activated", "ein", "an"), ON),
    **dict.fromkeys(("off", "up", "stop", "stopped", "inactive", "disengaged", "raised"), OFF),
    **dict.fromkeys(("deactivated", "aus", "end", "ended"), OFF),
}
_EVENT_HEADERS = {"event", "events", "activity", "status", "state", "reason", "type", "message"}
_EVENT_HEADERS |= {"description", "alert", "action", "input", "inputs", "mode", "ereignis"}
_NO_STATE = {"id", "name", "no", "number", "nr", "type", "total", "route", "driver", "width"}
_NO_STATE |= {"hours", "miles", "km", "distance", "time", "level", "used", "remaining", "truck"}
_IGNITION = ("ignition", "engine", "key")
_OF_MOTION = {"moving", "motion", "idle", "idling", "trip"}
_NO_TOOLS = {*_IGNITION, *_OF_MOTION}
_PLACES = {"address", "location", "street", "road", "place", "zone", "geofence"}
"""There, "Salt Road End" is no event."""
_MOST_TOOLS = 12
_NAME_THEM = 'If any means serving, name all that do (--serving "COLUMN=A,B" on the command line).'


class Signal(NamedTuple):
    """What each row says of one tool. It stays as it was where a row says `UNKNOWN`."""

    states: NDArray[np.int8]
    is_events: bool


def state_headers(sample: Mapping[str, Sequence[str]], serving: Condition | None) -> list[str]:
    """Of the columns that are left over, those that may tell when a vehicle serves."""
    if serving:
        return headers_for(serving.column, list(sample))[:1]
    return [
        header
        for header, cells in sample.items()
        if _PLACES.isdisjoint(words := header_words(header))
        if _names_a_tool(header)
        or _EVENT_HEADERS.intersection(words)
        or any(_is_tool(thing) for cell in set(cells) for thing in _events(cell))
    ]


def signals_in(
    columns: Mapping[str, Coded], serving: Condition | None, notes: list[str]
) -> dict[str, Signal]:
    """By name. A vehicle serves while any of these is on."""
    if serving:
        return _chosen(*next(iter(columns.items())), serving, notes) if columns else {}
    switches = {h: c for h, c in columns.items() if _names_a_tool(h) and _state_column(c)}
    # Beside a switch, an amount may be a setting or a running total.
    plain = {h: c for h, c in switches.items() if not any(map(_is_amount, c.values))}
    signals = {h: one for h, c in (plain or switches).items() if (one := _state_column(c))}
    said = [f"{quoted(header)} is on" for header in signals]
    for header, column in columns.items():
        if header in switches:
            continue
        events = [_events(cell) for cell in column.values]
        things = sorted({thing for each in events for thing in each})
        if tools := list(filter(_is_tool, things))[:_MOST_TOOLS]:
            signals |= {tool: _event_signal(column, events, tool) for tool in tools}
            said.append(f"the events in {quoted(header)} have the {either(tools)} on")
            if others := [quoted(t) for t in things if not (_is_tool(t) or t in _NO_TOOLS)]:
                notes.append(f"The events also switch {list_some(others)}. {_NAME_THEM}")
        elif working := [cell for cell in column.values if cell.casefold() in _AT_WORK]:
            signals[header] = _row_by_row(column, [cell in working for cell in column.values])
            said.append(f"{quoted(header)} is {either(list(map(quoted, working)))}")
        elif _names_a_tool(header) and any(column.values):
            values = list_some([quoted(value) for value in column.values if value])
            notes.append(f"Not used: the column {quoted(header)}, with {values}. {_NAME_THEM}")
    if said:
        notes.append(f"A vehicle serves while {either(said)}.")
    return signals


def _is_tool(thing: str) -> bool:
    return thing.rpartition(" ")[2] in _TOOLS


def _is_amount(cell: str) -> bool:
    return any(number not in (0, 1) for number in readings(cell.partition(" ")[0]).values())


def _row_by_row(column: Coded, is_on: Sequence[bool]) -> Signal:
    return Signal(np.where(is_on, ON, OFF).astype(np.int8)[column.codes], False)


def _names_a_tool(header: str) -> bool:
    words = header_words(header)
    return any(word.rstrip("0123456789") in _TOOL for word in words) and _NO_STATE.isdisjoint(words)


def _state(cell: str) -> int | None:
    """On or off, yes or no, or a rate of spreading."""
    word = cell.casefold()
    if word in NO_VALUE:
        return UNKNOWN
    if numbers := readings(word.partition(" ")[0]):
        return ON if max(numbers.values()) > 0 else OFF
    return _SWITCHES.get(word, FLAGS.get(word, ON if word in _AT_WORK else None))


def _state_column(column: Coded) -> Signal | None:
    """A blank is off where the column never says so, and otherwise no change."""
    states = [_state(cell) for cell in column.values]
    if None in states or set(states) <= {UNKNOWN}:
        return None
    if OFF not in states:
        states = [OFF if state == UNKNOWN else state for state in states]
    by_row = np.array(states, np.int8)[column.codes]
    return Signal(by_row, bool((by_row == UNKNOWN).mean() > 0.5))


def _events(cell: str) -> dict[str, int]:
    """What a cell such as "Start Moving  Spreader On" switches, by the thing's name."""
    events, subject, waiting = {}, list[str](), None
    words = header_words(cell)
    for word, following in zip(words, [*words[1:], ""], strict=False):
        if word in ("start", "stop") and (following in _OF_MOTION or not subject):
            waiting, subject = _SWITCHES[word], []
        elif word in _SWITCHES and subject:
            tools = [_TOOL[one] for one in subject[-3:] if one in _TOOL]
            name = [*(one for one in subject if one in _WHICH), tools[0]] if tools else subject
            events[" ".join(name)] = _SWITCHES[word]
            subject = []
        elif waiting is not None:
            events[_TOOL.get(word, word)], waiting = waiting, None
        else:
            subject.append(word)
    return events


def _event_signal(column: Coded, events: Sequence[Mapping[str, int]], tool: str) -> Signal:
    """Nothing is left on once the engine is off."""
    states = [
        each.get(tool, OFF if OFF in map(each.get, _IGNITION) else UNKNOWN) for each in events
    ]
    by_row = np.array(states, np.int8)[column.codes]
    is_on = by_row == ON
    if OFF not in (each.get(tool) for each in events) and is_on.sum() > max(2, len(is_on) / 10):
        # What is said again and again, and never taken back, is a state among others.
        return _row_by_row(column, [state == ON for state in states])
    return Signal(by_row, bool((by_row == UNKNOWN).mean() > 0.1))


def _chosen(header: str, column: Coded, serving: Condition, notes: list[str]) -> dict[str, Signal]:
    """An event that is named lasts until its opposite. Any other value holds for its row."""
    events = [_events(cell) for cell in column.values]
    named = [_events(value) for value in values_in(serving.values)]
    wanted = {thing: state for each in named for thing, state in each.items()}
    seen = {pair for each in events for pair in each.items()}
    if named and all(named) and not serving.negated and seen.intersection(wanted.items()):
        # "Plow Up" may be what serving is called, where a switch is wired the other way round.
        turned = [
            {thing: int(state == wanted.get(thing, ON)) for thing, state in each.items()}
            for each in events
        ]
        if absent := [
            quoted(thing) for thing, state in wanted.items() if (thing, state) not in seen
        ]:
            notes.append(f"No event in {quoted(header)} switches on {either(absent)}.")
        return {thing: _event_signal(column, turned, thing) for thing in wanted}
    meeting = cells_meeting(column.values, serving, "row", notes)
    return {header: _row_by_row(column, [code in meeting for code in range(len(column.values))])}

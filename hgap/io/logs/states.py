"""When a vehicle was serving: the state of its spreader or plough, as a column or as events."""

import re
from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from hgap.io.logs.rows import Coded
from hgap.io.quoting import quoted
from hgap.io.selection.conditions import Condition, cells_meeting, headers_for, values_in
from hgap.io.tables.cells import FLAGS, NO_VALUE
from hgap.text.accents import unaccented
from hgap.text.headers import header_words
from hgap.text.numerals import readings
from hgap.text.phrases import either, list_some
from hgap.tracking.log import OFF, ON, UNKNOWN

_TOOLS = {
    "spreader": "spreader spreading spread salter salting salt sander sanding gritter gritting "
    "granular streuer streuen streuung epandeur epandeuse epandage saleuse salage esparcidor "
    "strooier strooien",
    "sprayer": "sprayer spraying brine",
    "plough": "plough ploughing plow plowing blade pflug raumen lame cuchilla ploeg",
    "wing": "wing",
    "scraper": "scraper",
    "broom": "broom brooms brush brushes sweeper sweeping",
    "work": "serve serving working collecting pto",
}
_TOOL = {word: tool for tool, words in _TOOLS.items() for word in words.split()}
_RUN_TOGETHER = re.compile("plow|plough|spreader")
"""As in FRONTPLOWSTATE."""
_AT_WORK = {"serve", "streuen", "raumen", "epandage", "salage", "strooien"}
_AT_WORK |= {word for word in _TOOL if word.endswith("ing") and word != "wing"}
_WHICH = {"front", "rear", "left", "right", "side", "belly", "main", "1", "2", "3"}
"""These tell one tool of a kind from another."""
_SWITCH_WORDS = {
    ON: "on down start started active engaged lowered activated ein an unten debut marche baissee "
    "encendido aan",
    OFF: "off up stop stopped inactive disengaged raised deactivated end ended aus oben fin arret "
    "levee apagado uit",
}
_SWITCHES = {word: state for state, words in _SWITCH_WORDS.items() for word in words.split()}
_LEADING = ("start", "stop", "debut", "fin")
"""These may come before what they switch."""
_NO_SENSOR = {*NO_VALUE, "9999", "-9999", "65535"}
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
_MOST_ODD = 0.2
"""The share of a switch's rows that may say something else, such as "Error"."""
_NAME_THEM = 'If any means serving, name all that do (--serving "COLUMN=A,B" on the command line).'


class Signal(NamedTuple):
    """What each row says of one tool. It stays as it was where a row says `UNKNOWN`."""

    states: NDArray[np.int8]
    is_events: bool


def is_switch(cells: Sequence[str]) -> bool:
    """Whether a column says on and off, and not which plough it is."""
    return any(_state(cell) is not None and not _is_amount(cell) for cell in set(cells) - {"1"})


def state_headers(sample: Mapping[str, Sequence[str]], serving: Sequence[Condition]) -> list[str]:
    """Of the columns that are left over, those that may tell when a vehicle serves."""
    if serving:
        found = (headers_for(condition.column, list(sample))[:1] for condition in serving)
        return list(dict.fromkeys(header for each in found for header in each))
    return [
        header
        for header, cells in sample.items()
        if _PLACES.isdisjoint(words := header_words(header))
        if _names_a_tool(header)
        or _EVENT_HEADERS.intersection(words)
        or any(_is_tool(thing) for cell in set(cells) for thing in _events(cell))
    ]


def signals_in(
    columns: Mapping[str, Coded], serving: Sequence[Condition], notes: list[str]
) -> dict[str, Signal]:
    """By name. A vehicle serves while any of these is on."""
    if serving:
        return {
            f"{name} {condition}": signal
            for condition in serving
            for header in headers_for(condition.column, list(columns))[:1]
            for name, signal in _chosen(header, columns[header], condition, notes).items()
        }
    switches = {h: s for h, c in columns.items() if _names_a_tool(h) and (s := _switch(h, c))}
    # Beside a switch, an amount may be a setting or a running total.
    plain = {h: s for h, s in switches.items() if not any(map(_is_amount, columns[h].values))}
    signals = dict(plain or switches)
    said = [f"{quoted(header)} is {'off' if _is_reversed(header) else 'on'}" for header in signals]
    for header in signals:
        if odd := [quoted(cell) for cell in columns[header].values if _state(cell) is None]:
            notes.append(f"Read as not serving: {list_some(odd)} in {quoted(header)}.")
    for header, column in columns.items():
        if header in switches:
            continue
        events = [_events(cell) for cell in column.values]
        things = sorted({thing for each in events for thing in each})
        others = [quoted(thing) for thing in things if not (_is_tool(thing) or thing in _NO_TOOLS)]
        if tools := list(filter(_is_tool, things))[:_MOST_TOOLS]:
            signals |= {tool: _event_signal(column, events, tool) for tool in tools}
            said.append(f"the events in {quoted(header)} have the {either(tools)} on")
            if others:
                notes.append(f"The events also switch {list_some(others)}. {_NAME_THEM}")
        elif working := list(filter(_is_at_work, column.values)):
            signals[header] = _row_by_row(column, [cell in working for cell in column.values])
            said.append(f"{quoted(header)} is {either(list(map(quoted, working)))}")
        elif _names_a_tool(header) and any(column.values):
            values = list_some([quoted(value) for value in column.values if value])
            notes.append(f"Not used: the column {quoted(header)}, with {values}. {_NAME_THEM}")
        elif others:
            notes.append(f"The events in {quoted(header)} switch {list_some(others)}. {_NAME_THEM}")
    if said:
        notes.append(f"A vehicle serves while {either(said)}.")
    return signals


def _is_tool(thing: str) -> bool:
    return thing.rpartition(" ")[2] in _TOOLS


def _is_amount(cell: str) -> bool:
    numbers = readings(cell.partition(" ")[0]).values()
    return cell not in _NO_SENSOR and any(number not in (0, 1) for number in numbers)


def _words(text: str) -> list[str]:
    return list(map(unaccented, header_words(text)))


def _is_at_work(cell: str) -> bool:
    """Such as "Spreading", or "Plowing and Salting"."""
    words = set(_words(cell)) - {"and", "und", "et"}
    return bool(words) and words <= _AT_WORK


def _row_by_row(column: Coded, is_on: Sequence[bool]) -> Signal:
    return Signal(np.where(is_on, ON, OFF).astype(np.int8)[column.codes], False)


def _names_a_tool(header: str) -> bool:
    words = _words(header)
    return _NO_STATE.isdisjoint(words) and any(
        word.rstrip("0123456789") in _TOOL
        or (word.endswith("state") and _RUN_TOGETHER.search(word))
        for word in words
    )


def _is_reversed(header: str) -> bool:
    """Under "Plow Up", a yes means that it does not serve. "Plow Up/Down" names both."""
    return {_SWITCHES.get(word) for word in _words(header)} - {None} == {OFF}


def _state(cell: str) -> int | None:
    """On or off, yes or no, or a rate of spreading."""
    word = unaccented(cell)
    if word in _NO_SENSOR:
        return UNKNOWN
    if numbers := readings(word.partition(" ")[0]):
        return ON if max(numbers.values()) > 0 else OFF
    return _SWITCHES.get(word, FLAGS.get(word, ON if _is_at_work(cell) else None))


def _switch(header: str, column: Coded) -> Signal | None:
    """A blank is off where the column never says so, and otherwise no change."""
    states = [_state(cell) for cell in column.values]
    is_odd = np.array([state is None for state in states])[column.codes]
    if is_odd.any() and (is_odd.mean() > _MOST_ODD or not {ON, OFF} <= set(states)):
        return None
    # An amount that is never nothing is a setting, or what is left in the hopper.
    if set(states) <= {UNKNOWN} or all(map(_is_amount, column.values)):
        return None
    if OFF not in states:
        states = [OFF if state == UNKNOWN else state for state in states]
    if _is_reversed(header):
        opposite: dict[int | None, int] = {ON: OFF, OFF: ON}
        states = [opposite.get(state, state) for state in states]
    by_row = np.array([OFF if state is None else state for state in states], np.int8)[column.codes]
    return Signal(by_row, bool((by_row == UNKNOWN).mean() > 0.5))


def _events(cell: str) -> dict[str, int]:
    """What a cell such as "Start Moving  Spreader On" switches, by the thing's name."""
    events, subject, waiting = {}, list[str](), None
    words = _words(cell)
    for word, following in zip(words, [*words[1:], ""], strict=False):
        if word in _LEADING and (following in _OF_MOTION or not subject):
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

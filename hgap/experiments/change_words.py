"""How a case differs from today, in words for someone who has never seen the product."""

from collections.abc import Iterator
from dataclasses import fields
from typing import Any

from hgap.experiments.scenarios import capacities_of, counts_of
from hgap.model import Instance, VehicleType
from hgap.model.fleet.catalogue import SETTINGS
from hgap.model.fleet.setting import Setting
from hgap.model.formatting import formats_of, further_load_text
from hgap.model.place_titles import place_title
from hgap.text.numbers import readable
from hgap.text.phrases import count_text, either
from hgap.text.times import Time

NO_CHANGE = "Nothing differs from today."
_TOLD_APART = ("types", "vehicles", "unload_at", "candidates", "open_as", "job", "currency")
_OBJECTIVES = {
    "total": "the least in all",
    "longest": "sharing the work evenly",
    "priority": "priorities first",
    "vehicles": "the fewest vehicles",
}


def changes_text(today: Instance, changed: Instance, to_open: int | None = None) -> tuple[str, ...]:
    """A sentence for each difference. `to_open` candidates are still to be chosen."""
    said = [*_places(today, changed), *_vehicles(today, changed)]
    if to_open is not None:
        noun = _noun(changed, changed.fleet.open_as)
        among = sum(row.site not in changed.open_places for row in changed.fleet.candidates)
        said.append(
            f"Open the best {to_open:,} of {count_text(among, 'candidate')} for a {noun}."
            if to_open
            else f"Close any {noun} that costs more than it saves."
        )
    before, after = capacities_of(today), capacities_of(changed)
    for load in before | after:
        if before.get(load) != after.get(load):
            now, was = (
                _capacity(changed, load, after.get(load)),
                _capacity(today, load, before.get(load)),
            )
            said.append(f"Capacity{f' for {load}' if load else ''}: {now} (today {was}).")
    for setting in (one for one in SETTINGS if one.name not in _TOLD_APART):
        if setting.name == "sites" and _own_hours(today, changed) == _own_hours(changed, today):
            continue
        now, was = setting_text(changed, setting), setting_text(today, setting)
        values = [getattr(one.fleet, setting.name) for one in (today, changed)]
        if any(values) and values[0] != values[1]:
            said.append(f"{setting_title(changed, setting)}: {now} (today {was}).")
    return tuple(said) or (NO_CHANGE,)


def _own_hours(instance: Instance, other: Instance) -> set[object]:
    return {site for site in instance.fleet.sites if site.site in other.sites}


def _noun(instance: Instance, role: str) -> str:
    return role if role == "depot" else formats_of(instance).words.site


def _places(today: Instance, changed: Instance) -> Iterator[str]:
    has_sites = today.fleet.unload_at or changed.fleet.unload_at
    sites = (today.sites, changed.sites) if has_sites else ((), ())
    for role, (before, after) in {"depot": (today.depots, changed.depots), "site": sites}.items():
        noun = _noun(changed, role)
        for place in (one for one in after if one not in before):
            title = place_title(changed, place, "junction").replace(" junction", "")
            counts = [n for (depot, _), n in counts_of(changed).items() if depot == place]
            is_limited = role == "depot" and None not in counts
            fleet = f", with {count_text(sum(filter(None, counts)), 'vehicle')}" * is_limited
            yield f"Open {'an' if noun[0] in 'aeiou' else 'a'} {noun} at {title}{fleet}."
        for place in (one for one in before if one not in after):
            yield f"Close {place_title(today, place, noun)}."


def _vehicles(today: Instance, changed: Instance) -> Iterator[str]:
    """At the depots that both have, and then in all."""
    for depot in (one for one in changed.depots if one in today.depots):
        now, was = _counts(changed, depot), _counts(today, depot)
        if now != was:
            yield f"Vehicles at {place_title(changed, depot)}: {now} (today {was})."
    totals = [[*counts_of(one).values()] for one in (changed, today)]
    if changed.depots[1:] + today.depots[1:] and not any(None in counts for counts in totals):
        ours, theirs = (sum(filter(None, counts)) for counts in totals)
        yield from [f"Vehicles in all: {ours:,} (today {theirs:,})."] if ours != theirs else []
    builds = {(one.name, one.depot): one for one in today.fleet.types}
    pairs = ((builds.get((one.name, one.depot)), one) for one in changed.fleet.types)
    said = (line for old, new in pairs if old for line in _rebuilt(today, old, changed, new))
    yield from dict.fromkeys(said)


def _rebuilt(
    today: Instance, old: VehicleType, changed: Instance, new: VehicleType
) -> Iterator[str]:
    """How a type differs, other than in its count."""
    settings, others = {one.name: one for one in SETTINGS}, []
    for name in (one.name for one in fields(old) if one.name != "count"):
        values = ((changed, getattr(new, name)), (today, getattr(old, name)))
        if values[0][1] == values[1][1]:
            continue
        if name == "capacity":
            title = "Capacity"
            now, was = (_capacity(one, "", most or one.capacity) for one, most in values)
        elif setting := settings.get(name):
            title = setting_title(changed, setting)
            now, was = (setting_text(one, setting, own) for one, own in values)
        else:
            others.append(name.replace("_", " "))
            continue
        yield f"{title} of {new.name}: {now} (today {was})."
    if others:
        yield f"{new.name.capitalize()} has another {either(others, 'and')}."


def _counts(instance: Instance, depot: str) -> str:
    counts = {name: n for (at, name), n in counts_of(instance).items() if at == depot}
    if len(counts) == 1 and len({name for _, name in counts_of(instance)}) == 1:
        (count,) = counts.values()
        named = f" ({name})" if (name := next(iter(counts))) not in ("", "vehicle") else ""
        return f"no limit{named}" if count is None else f"{count:,}{named}"
    said = (f"{'any number of' if n is None else f'{n:,}'} {name}" for name, n in counts.items())
    return ", ".join(said) or "none"


def _capacity(instance: Instance, load: str, most: float | None) -> str:
    if most is None:
        return "no limit"
    if load:
        return further_load_text(instance, load, most)
    formats = formats_of(instance)
    return formats.distance(most) if formats.loads_are_lengths else formats.capacity_unit.text(most)


def setting_title(instance: Instance, setting: Setting) -> str:
    """Its label, without a unit that the planner may not use."""
    label = setting.label.partition(" (")[0]
    return label.replace("per km", "per mile") if instance.shown_in_miles else label


def setting_text(instance: Instance, setting: Setting, own: float | None = None) -> str:
    """The fleet's value of a setting, or a type's `own`, in the planner's units."""
    formats = formats_of(instance)
    value: Any = getattr(instance.fleet, setting.name) if own is None else own

    def time(given: Time) -> str:
        return given if isinstance(given, str) else readable(given)

    units = {
        "cost_per_km": formats.cost_per_distance_unit,
        "co2_per_km": formats.co2_per_distance_unit,
        "fuel_per_km": formats.fuel_per_distance_unit,
        "rate": formats.rate_unit,
    }
    if setting.kind == "switch":
        return "yes" if value else "no"
    if setting.kind == "measure":
        return instance.minimised
    if not value:
        return "none"
    if setting.name in units:
        return units[setting.name].text(value)
    texts: dict[str, Any] = {
        "rate": formats.money,
        "speed": formats.speed,
        "cost": lambda span: formats.duration(span, fine=True),
        "limit": lambda span: formats.duration(span, fine=True),
        "span": time,
        "choice": lambda word: _OBJECTIVES.get(word, word),
        "days": ", ".join,
        "passes": lambda pairs: _by_priority(pairs, str),
        "deadlines": lambda pairs: _by_priority(pairs, time),
        "cycles": lambda pairs: _by_priority(pairs, time),
        "breaks": lambda rests: ", ".join(
            "{} between {} and {}".format(*map(time, rest)) for rest in rests
        ),
        "sites": lambda sites: "; ".join(
            f"{instance.place(site)} {', '.join(time(t) for t in times if t is not None)}"
            for site, *times in sites
        ),
    }
    return str(texts.get(setting.kind, str)(value))


def _by_priority(pairs: Any, text: Any) -> str:
    return ", ".join(f"{text(v)} for priority {p}" if p else text(v) for p, v in pairs)

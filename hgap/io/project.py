"""The project file: a network, its rules, the search settings and a plan, in one JSON object."""

import json
import re
from collections import defaultdict
from collections.abc import Mapping
from dataclasses import MISSING, Field, fields, replace
from typing import Any

from hgap.io.json_text import load_json
from hgap.io.project_schema import (
    KEYS_OF_FORMAT_2,
    KEYS_OF_FORMAT_3,
    KEYS_OF_FORMAT_4,
    KEYS_OF_FORMAT_5,
    KEYS_OF_FORMAT_6,
    KEYS_OF_FORMAT_7,
    KEYS_OF_FORMAT_8,
    PARAMS,
    PROJECT,
    ROUTE_MARKS,
    SEARCH,
    TYPE_KEYS_OF_FORMAT_4,
    damaged,
    require_keys,
    typed,
)
from hgap.io.quoting import quoted
from hgap.io.stop_columns import stop_columns, stops_from
from hgap.model import (
    Fleet,
    InputError,
    Instance,
    InvalidPlanError,
    Move,
    Params,
    Plan,
    Project,
    Settings,
    Step,
    Stop,
    Street,
    VehicleType,
    check,
    drive,
)
from hgap.model.check import violations
from hgap.model.fleet.candidates import Candidate
from hgap.model.fleet.sites import Site
from hgap.model.plan import built_up, recost
from hgap.model.roads.turn import BANNED, RestrictedTurn, Turn
from hgap.model.scenario import Count, Scenario, Year, require_distinct
from hgap.model.stops import NO_STREET, all_stops
from hgap.text.numbers import plain

BROKEN_PLAN = "The saved plan breaks a rule of the road, so repair it before use."
FORMAT = 8

_FILE_NAMES = {"tail": "from", "head": "to"}
_FIELD_NAMES = {name: field for field, name in _FILE_NAMES.items()}
_BY_NAME = ("demands", "capacities", "loads")


def project_json(project: Project) -> bytes:
    """Write a project: compact, with a line for each street and route."""
    settings, plan = project.settings, project.plan
    if plan is not None and plan.instance != project.instance:
        raise InputError("The plan was made for another network. Solve again, or save without it.")
    search = {name: getattr(settings.params, name) for name in PARAMS}
    search |= {name: getattr(settings, name) for name in SEARCH if name not in PARAMS}
    if settings.style is None:
        del search["style"]
    routes = _route_objects(plan) if plan else []
    is_marked = any(ROUTE_MARKS.keys() & route.keys() for route in routes)
    network = _to_json(project.instance) | {"streets": _to_json(project.instance.streets)}
    if project.instance.geographic:
        del network["length_unit"]  # It goes without saying.
    if placed := list(all_stops(project.instance)):
        numbers = [None if index == NO_STREET else index + 1 for index, _ in placed]
        network["stops"] = {"street": numbers} | stop_columns([stop for _, stop in placed])
    asked = {
        key: held for key in ("scenarios", "year") if (held := _to_json(getattr(project, key)))
    }
    document = {
        "app": "hgap",
        "format": max(
            8 if asked else 2 if settings.style or is_marked else 1, _oldest_format(network)
        ),
        "settings": search,
        **asked,
        "network": network,
        "plan": plan and {"routes": routes},
    }
    text = json.dumps(document, ensure_ascii=False, separators=(",", ":"), default=_to_json)
    return (re.sub(r'(?<=[\[,])(?=\{"(from|depot)":)', "\n", text) + "\n").encode()


def _oldest_format(network: dict[str, Any]) -> int:
    """Earlier versions can open a project that uses nothing new."""
    fleet = network.get("fleet", {})
    objects = (network, fleet, *network["streets"])
    with_types = (*objects, *fleet.get("types", ()))
    if not all(map(KEYS_OF_FORMAT_8.isdisjoint, (fleet, *fleet.get("types", ())))):
        return 8
    if not all(map(KEYS_OF_FORMAT_7.isdisjoint, (*with_types, network.get("stops", {})))):
        return 7
    if not all(map(KEYS_OF_FORMAT_6.isdisjoint, with_types)):
        return 6
    if not all(map(KEYS_OF_FORMAT_5.isdisjoint, objects)):
        return 5
    if not all(map(KEYS_OF_FORMAT_4.isdisjoint, objects)):
        return 4
    if not all(map(TYPE_KEYS_OF_FORMAT_4.isdisjoint, fleet.get("types", ()))):
        return 4
    if not KEYS_OF_FORMAT_3.isdisjoint(network):
        return 3
    if fleet.get("objective", "total") not in ("total", "longest"):
        return 2
    return 1 if all(KEYS_OF_FORMAT_2.isdisjoint(keys) for keys in objects) else 2


def _to_json(value: Any) -> Any:
    if type(value) in (int, float):
        return plain(value)
    if isinstance(value, str | bool | None):
        return value
    if type(value) is tuple:
        return list(map(_to_json, value))
    if isinstance(value, Turn):
        return {"path": value.path, "cost": "banned" if value.cost == BANNED else plain(value.cost)}
    if isinstance(value, RestrictedTurn):
        return {"path": value.path, "signs": dict(value.signs)}
    if isinstance(value, Site | Candidate | Count):
        usual = value._field_defaults
        return {k: _to_json(entry) for k, entry in value._asdict().items() if entry != usual.get(k)}
    if isinstance(value, Instance | Street | Fleet | VehicleType | Scenario | Year):
        pairs = ((field, getattr(value, field.name)) for field in fields(value))
        return {
            _FILE_NAMES.get(field.name, field.name): _to_json(
                dict(entry) if field.name in _BY_NAME else entry
            )
            for field, entry in pairs
            if field.name != "stops" and not _is_default(field, entry)
        }
    if isinstance(value, Mapping):
        return {key: _to_json(item) for key, item in value.items()}
    return [_to_json(item) for item in value] if isinstance(value, tuple | list) else plain(value)


def _is_default(field: Field[Any], entry: object) -> bool:
    default = field.default if field.default_factory is MISSING else field.default_factory()
    return entry == default and not (isinstance(entry, Fleet) and entry.asides != Fleet().asides)


def _route_objects(plan: Plan) -> list[dict[str, Any]]:
    return [
        {
            "depot": route.depot,
            **({"vehicle": route.vehicle} if route.vehicle else {}),
            **{mark: getattr(route, mark) for mark in ROUTE_MARKS if getattr(route, mark)},
            "steps": list(map(_step_entry, route.steps)),
        }
        for route in plan.routes
    ]


def _step_entry(step: Step) -> list[str | int]:
    """All count from 1. A street is negative where it is driven from `to` to `from`."""
    if step.street is None:
        return [step.action] if step.point is None else [step.action, step.point + 1]
    number = (step.street + 1) * (1 if step.forward else -1)
    return [step.action, number, step.part + 1] if step.part else [step.action, number]


def parse_project(text: str) -> Project:
    """Read a project. A plan that no longer fits the network is left out, with a note."""
    document = load_json(text)
    if not isinstance(document, dict) or document.get("app") != "hgap":
        raise InputError(
            'The JSON is not a project, which holds "app": "hgap". '
            "If it is GeoJSON, give it the extension .geojson."
        )
    version = document.get("format")
    if isinstance(version, int | float) and version > FORMAT:
        raise InputError(
            f"The project has format {version}, from a newer version of HGAP. This version reads "
            f"formats up to {FORMAT}. Upgrade HGAP to open it."
        )
    if version not in range(1, FORMAT + 1):
        raise damaged("format", f"should be from 1 to {FORMAT}")
    document = typed(document, PROJECT, "project")
    require_keys(document, "project", "network")
    instance = _instance(document["network"])
    search = document.get("settings", {})
    params = Params(**{name: search.pop(name) for name in PARAMS if name in search})
    project = Project(instance, Settings(params=params, **search), **_asked(document))
    if document.get("plan") is None:
        return project
    try:
        plan = _plan(instance, document["plan"])
        if broken := violations(plan):
            check(recost(plan, _as_first_read(instance)))
    except InvalidPlanError as error:
        note = f"The saved plan does not fit the network, and was left out. {error}"
        return replace(project, instance=replace(instance, notes=(*instance.notes, note)))
    if broken:
        note = f"{BROKEN_PLAN} {broken[0]}"
        plan = replace(plan, instance=replace(instance, notes=(*instance.notes, note)))
    return replace(project, instance=plan.instance, plan=plan)


def _asked(document: dict[str, Any]) -> dict[str, Any]:
    for number, scenario in enumerate(document.get("scenarios", ()), 1):
        require_keys(scenario, f"scenario {number}", "name")
    scenarios = tuple(Scenario(**scenario) for scenario in document.get("scenarios", ()))
    require_distinct(scenario.name for scenario in scenarios)
    return {"scenarios": scenarios, "year": Year(**document.get("year", {}))}


def _as_first_read(instance: Instance) -> Instance:
    """Without what later versions read more strictly: signs, and turning back on a loop.

    A plan that was valid when it was saved must still open.
    """
    fleet = instance.fleet
    if any(street.tail == street.head for street in instance.streets):
        fleet = replace(fleet, no_u_turns=False, u_turn_cost=0)
    streets = tuple(replace(street, attributes={}) for street in instance.streets)
    return replace(instance, streets=streets, fleet=fleet)


def _instance(network: dict[str, Any]) -> Instance:
    require_keys(network, "network", "streets")
    streets, stops = [], _stops(network.get("stops"), len(network["streets"]))
    for number, street in enumerate(network["streets"], 1):
        require_keys(street, f"street {number}", "from", "to", "cost")
        if number in stops:
            street["stops"] = stops[number]
        streets.append(Street(**{_FIELD_NAMES.get(key, key): v for key, v in street.items()}))
    for name, key in (("turns", "cost"), ("restricted_turns", "signs")):
        for number, turn in enumerate(network.setdefault(name, ()), 1):
            require_keys(turn, f"turn {number}", "path", key)
        network[name] = tuple((turn["path"], turn[key]) for turn in network[name])
    network.update(
        streets=streets, stops=stops.get(None, ()), fleet=Fleet(**network.get("fleet", {}))
    )
    instance = Instance(**network)
    if instance.geographic:
        points = [*instance.coordinates.values(), *(p for s in streets for p in s.shape)]
        if len(instance.coordinates) < len(instance.junctions):
            raise damaged("coordinates", "should place every junction of a geographic network")
        if any(abs(x) > 180 or abs(y) > 90 for x, y in points):
            raise damaged("coordinates", "should be longitude and latitude")
    return instance


def _stops(columns: dict[str, Any] | None, streets: int) -> dict[int | None, list[Stop]]:
    """The stops by the number of their street, and under None those that have none."""
    if columns is None:
        return {}
    require_keys(columns, "stops", "street")
    numbers, by_street = columns.pop("street"), defaultdict(list)
    if not all(number is None or 1 <= number <= streets for number in numbers):
        raise damaged("stops.street", f"should be null, or from 1 to {streets}")
    if not all(isinstance(cell, str) for row in columns.get("attributes", ()) for cell in row[1:]):
        raise damaged("stops.attributes", "should be text, after the index of their headers")
    try:
        stops = stops_from(columns, len(numbers))
    except InputError:
        raise
    except (LookupError, ValueError):
        raise damaged("stops", "has lists that do not fit each other") from None
    for number, stop in zip(numbers, stops, strict=True):
        by_street[number].append(stop)
    return by_street


def _plan(instance: Instance, saved: dict[str, Any]) -> Plan:
    routes = []
    for number, route in enumerate(saved.get("routes", ()), 1):
        require_keys(route, f"route {number}", "depot", "steps")
        moves = (_move(instance, step) for step in route["steps"])
        driven = drive(instance, route["depot"], moves, route.get("vehicle", ""))
        routes.append(replace(driven, **{mark: route[mark] for mark in ROUTE_MARKS.keys() & route}))
    return built_up(Plan(instance, tuple(routes)))


def _move(instance: Instance, step: tuple[Any, ...]) -> Move:
    match step:
        case ("unload" | "break",):
            return Move(step[0])
        case ("serve" | "deadhead", int(street)) if 0 < abs(street) <= len(instance.streets):
            return Move(step[0], abs(street) - 1, street > 0)
        case ("serve", int(street), int(part)) if (
            0 < part <= len(instance.workloads.get(abs(street) - 1, ()))
        ):
            return Move("serve", abs(street) - 1, street > 0, part - 1)
        case ("visit", int(point)) if 0 < point <= len(instance.points):
            return Move.visit(point - 1)
    raise InvalidPlanError(f"There is no such step as {quoted(list(step))}.")

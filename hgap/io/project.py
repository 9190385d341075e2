"""The project file: a network, its rules, the search settings and a plan, in one JSON object."""

import json
import re
from collections.abc import Mapping
from dataclasses import MISSING, fields, replace
from types import NoneType
from typing import Any

from hgap.io.text import load_json, quoted
from hgap.model import (
    Fleet,
    InputError,
    Instance,
    InvalidPlanError,
    Move,
    Params,
    Plan,
    Point,
    Project,
    Settings,
    Street,
    check,
    drive,
)
from hgap.model.numbers import plain

FORMAT = 1

# The keys of each object, with the JSON type of each value. [x] is a list of x, {str: x} an object
# of x, and a tuple a choice. A key may be left out where its value is the default.
_POINT = "point"
_STREET = {
    **dict.fromkeys(("from", "to", "name", "source"), str),
    **dict.fromkeys(("cost", "demand"), float),
    **dict.fromkeys(("required", "one_way", "both_sides"), bool),
    "service_cost": (float, NoneType),
    "shape": [_POINT],
    "attributes": {str: str},
}
_FLEET = {
    **dict.fromkeys(("shift", "drive_speed", "serve_speed"), (float, NoneType)),
    **dict.fromkeys(("unload_cost", "u_turn_cost"), float),
    "vehicles": ([int], NoneType),
    "unload_at": [str],
    "objective": str,
    "both_sides": bool,
}
_NETWORK = {
    **dict.fromkeys(("name", "credit"), str),
    **dict.fromkeys(("depots", "notes"), [str]),  # noqa: RUF024
    **dict.fromkeys(("geographic", "skip_unreachable"), bool),
    "capacity": (float, NoneType),
    "fleet": _FLEET,
    "streets": [_STREET],
    "coordinates": {str: _POINT},
    "joins": [_POINT],
}
_PARAMS = {"method": str, "ps": int, "pm": float, "pr": float, "ni": int, "nr": int}
_SETTINGS = {**_PARAMS, "seed": int, "time_limit": (float, NoneType), "threads": (int, NoneType)}
_ROUTE = {"depot": str, "steps": [[(str, int)]]}
_PROJECT = {
    "app": str,
    "format": int,
    "network": _NETWORK,
    "settings": _SETTINGS,
    "plan": ({"routes": [_ROUTE]}, NoneType),
}
_FILE_NAMES = {"tail": "from", "head": "to"}
_FIELD_NAMES = {name: field for field, name in _FILE_NAMES.items()}


def project_json(project: Project) -> bytes:
    """Write a project: compact, with a line for each street and route."""
    settings, plan = project.settings, project.plan
    if plan is not None and plan.instance != project.instance:
        raise InputError("The plan was made for another network. Solve again, or save without it.")
    search = {name: getattr(settings.params, name) for name in _PARAMS}
    search |= {name: getattr(settings, name) for name in _SETTINGS if name not in _PARAMS}
    document = {
        "app": "hgap",
        "format": FORMAT,
        "settings": search,
        "network": _to_json(project.instance) | {"streets": _to_json(project.instance.streets)},
        "plan": plan and {"routes": _route_objects(plan)},
    }
    text = json.dumps(document, ensure_ascii=False, separators=(",", ":"), default=_to_json)
    return (re.sub(r'(?<=[\[,])(?=\{"(from|depot)":)', "\n", text) + "\n").encode()


def _to_json(value: Any) -> Any:
    if isinstance(value, str | bool | None):
        return value
    if isinstance(value, Instance | Street | Fleet):
        pairs = ((field, getattr(value, field.name)) for field in fields(value))
        return {
            _FILE_NAMES.get(field.name, field.name): _to_json(own)
            for field, own in pairs
            if own
            != (field.default if field.default_factory is MISSING else field.default_factory())
        }
    if isinstance(value, Mapping):
        return {key: _to_json(item) for key, item in value.items()}
    return [_to_json(item) for item in value] if isinstance(value, tuple | list) else plain(value)


def _route_objects(plan: Plan) -> list[dict[str, Any]]:
    """A street is numbered from 1, and negative where it is driven from `to` to `from`."""
    return [
        {
            "depot": route.depot,
            "steps": [
                [action] if street is None else [action, (street + 1) * (1 if forward else -1)]
                for action, street, forward, *_ in route.steps
            ],
        }
        for route in plan.routes
    ]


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
            f"format {FORMAT}. Upgrade HGAP to open it."
        )
    if version != FORMAT:
        raise _damaged("format", f"should be {FORMAT}")
    document = _typed(document, _PROJECT, "project")
    _require_keys(document, "project", "network")
    instance = _instance(document["network"])
    search = document.get("settings", {})
    params = Params(**{name: search.pop(name) for name in _PARAMS if name in search})
    settings = Settings(params=params, **search)
    if document.get("plan") is None:
        return Project(instance, settings)
    try:
        return Project(instance, settings, _plan(instance, document["plan"]))
    except InvalidPlanError as error:
        note = f"The saved plan does not fit the network, and was left out. {error}"
        return Project(replace(instance, notes=(*instance.notes, note)), settings)


def _instance(network: dict[str, Any]) -> Instance:
    _require_keys(network, "network", "streets")
    streets = []
    for number, street in enumerate(network["streets"], 1):
        _require_keys(street, f"street {number}", "from", "to", "cost")
        streets.append(Street(**{_FIELD_NAMES.get(key, key): v for key, v in street.items()}))
    network.update(streets=streets, fleet=Fleet(**network.get("fleet", {})))
    instance = Instance(**network)
    if instance.geographic:
        points = [*instance.coordinates.values(), *(p for s in streets for p in s.shape)]
        if len(instance.coordinates) < len(instance.junctions):
            raise _damaged("coordinates", "should place every junction of a geographic network")
        if any(abs(x) > 180 or abs(y) > 90 for x, y in points):
            raise _damaged("coordinates", "should be longitude and latitude")
    return instance


def _plan(instance: Instance, saved: dict[str, Any]) -> Plan:
    routes = []
    for number, route in enumerate(saved.get("routes", ()), 1):
        _require_keys(route, f"route {number}", "depot", "steps")
        routes.append(drive(instance, route["depot"], (_move(instance, s) for s in route["steps"])))
    plan = Plan(instance, tuple(routes))
    check(plan)
    return plan


def _move(instance: Instance, step: tuple[Any, ...]) -> Move:
    match step:
        case ("unload",):
            return Move("unload")
        case ("serve" | "deadhead", int(street)) if 0 < abs(street) <= len(instance.streets):
            return Move(step[0], abs(street) - 1, street > 0)
    raise InvalidPlanError(f"There is no such step as {quoted(list(step))}.")


def _typed(value: Any, kind: Any, where: str) -> Any:
    """Check a value against its place in the format, and turn its lists into tuples."""
    if isinstance(kind, tuple):
        return _typed(value, kind[1] if type(value) is kind[1] else kind[0], where)
    if kind is _POINT:
        return _point(value, where)
    if kind is float:
        return _number(value, where)
    expected: Any = kind if isinstance(kind, type) else type(kind)
    if not isinstance(value, expected) or (expected is int and isinstance(value, bool)):
        raise _damaged(where, f"cannot be {quoted(value)}")
    if isinstance(kind, list):
        return tuple(_typed(item, kind[0], f"{where}[{i}]") for i, item in enumerate(value))
    if not isinstance(kind, dict):
        return value
    if str not in kind and (unknown := value.keys() - kind.keys()):
        raise _damaged(where, f"has the unknown key {quoted(min(unknown))}")
    return {
        key: _typed(item, kind.get(str) or kind[key], f"{where}.{key[:40]}")
        for key, item in value.items()
    }


def _number(value: Any, where: str) -> float:
    if type(value) not in (int, float) or not abs(value) < 1e100:
        raise _damaged(where, f"should be a number, not {quoted(value)}")
    return value


def _point(value: Any, where: str) -> Point:
    if type(value) is not list or len(value) != 2:
        raise _damaged(where, "should be a pair of numbers")
    return _number(value[0], where), _number(value[1], where)


def _require_keys(value: dict[str, Any], where: str, *keys: str) -> None:
    for key in keys:
        if key not in value:
            raise _damaged(where, f'lacks "{key}"')


def _damaged(where: str, fault: str) -> InputError:
    return InputError(f"The project is damaged: {where} {fault}. Mend it, or open an earlier copy.")

"""Streets, instances and plans, and the rules that make each valid."""

from hgap.errors import InputError, InvalidPlanError, NoPlanError
from hgap.model.check import check
from hgap.model.fleet.fleet import Fleet
from hgap.model.fleet.vehicle_type import VehicleType
from hgap.model.instance import Instance
from hgap.model.plan import Plan, distance, drive
from hgap.model.result import Progress, Result, Sample
from hgap.model.roads.stop import Stop
from hgap.model.roads.street import Point, Street
from hgap.model.route import Move, Route, Step
from hgap.model.settings import Params, Project, Settings

__all__ = [
    "Fleet",
    "InputError",
    "Instance",
    "InvalidPlanError",
    "Move",
    "NoPlanError",
    "Params",
    "Plan",
    "Point",
    "Progress",
    "Project",
    "Result",
    "Route",
    "Sample",
    "Settings",
    "Step",
    "Stop",
    "Street",
    "VehicleType",
    "check",
    "distance",
    "drive",
]

"""Streets, instances and plans, and the rules that make each valid."""

from hgap.model.check import check
from hgap.model.errors import InputError, InvalidPlanError, NoPlanError
from hgap.model.fleet import Fleet
from hgap.model.instance import Instance
from hgap.model.plan import Move, Plan, Route, Step, distance, drive
from hgap.model.result import Progress, Result, Sample
from hgap.model.settings import Params, Project, Settings
from hgap.model.street import Point, Street
from hgap.model.vehicle_type import VehicleType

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
    "Street",
    "VehicleType",
    "check",
    "distance",
    "drive",
]

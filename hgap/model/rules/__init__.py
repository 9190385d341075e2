"""The rules that a plan keeps, one module each.

Tasks, summaries, the check and the tests of infeasibility all follow from this list, in its order.
"""

from collections.abc import Iterable
from contextlib import suppress

from hgap.errors import InputError
from hgap.model.base import BaseInstance
from hgap.model.rules.access import Access
from hgap.model.rules.barriers import Barriers
from hgap.model.rules.best_effort import BestEffort
from hgap.model.rules.breaks import Breaks
from hgap.model.rules.capacity import Capacity
from hgap.model.rules.cycles import Cycles
from hgap.model.rules.departures import Departures
from hgap.model.rules.done import Done
from hgap.model.rules.further_loads import FurtherLoads
from hgap.model.rules.kerbs import Kerbs
from hgap.model.rules.listed_turns import ListedTurns
from hgap.model.rules.minimise import Minimise
from hgap.model.rules.money import Money
from hgap.model.rules.no_u_turns import NoUTurns
from hgap.model.rules.objective import Objective
from hgap.model.rules.passes import Passes
from hgap.model.rules.pins import Pins
from hgap.model.rules.points import Points
from hgap.model.rules.priorities import Priorities
from hgap.model.rules.rule import Rule
from hgap.model.rules.service_times import ServiceTimes
from hgap.model.rules.shift import Shift
from hgap.model.rules.side_turns import SideTurns
from hgap.model.rules.speed_limits import SpeedLimits
from hgap.model.rules.speeds import Speeds
from hgap.model.rules.spreading import Spreading
from hgap.model.rules.stop_times import StopTimes
from hgap.model.rules.u_turn_cost import UTurnCost
from hgap.model.rules.unloading import Unloading
from hgap.model.rules.vehicle_types import VehicleTypes
from hgap.model.rules.vehicles import Vehicles
from hgap.model.rules.week import Week
from hgap.model.rules.windows import Windows

RULES: tuple[Rule, ...] = (
    VehicleTypes(),
    Departures(),
    Access(),
    Spreading(),
    Capacity(),
    FurtherLoads(),
    Kerbs(),
    StopTimes(),
    Points(),
    Speeds(),
    SpeedLimits(),
    ServiceTimes(),
    Shift(),
    Vehicles(),
    Objective(),
    Minimise(),
    Priorities(),
    Cycles(),
    Windows(),
    Breaks(),
    Week(),
    Unloading(),
    ListedTurns(),
    Barriers(),
    UTurnCost(),
    NoUTurns(),
    SideTurns(),
    Passes(),
    Done(),
    Pins(),
    Money(),
    BestEffort(),
)


def rule_notes(instance: BaseInstance, rules: Iterable[Rule] = RULES) -> list[str]:
    """How the rules will be applied. It needs no search, and leaves refusals to planning."""
    notes: list[str] = []
    for rule in rules:
        with suppress(InputError):
            notes += rule.notes(instance)
    return notes

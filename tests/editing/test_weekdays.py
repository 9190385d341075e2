from dataclasses import replace

import pytest

from hgap.editing.weekdays import taker_on
from hgap.model import Fleet, Instance, Move, Plan, Street, drive
from hgap.model.fleet.vehicle_type import VehicleType


def there_and_back(street):
    return [Move("deadhead", street, False), Move("serve", street)]


@pytest.mark.parametrize(("only", "taker"), [((), "truck"), (("van",), "van")])
def test_a_visit_goes_to_the_days_nearest_route_that_may_enter_its_street(only, taker):
    streets = Street("C", "A", 2, only=only), Street("B", "A", 1), Street("Z", "A", 9)
    places = {"A": (0, 0), "B": (1, 0), "C": (2, 0), "Z": (-9, 0)}
    fleet = Fleet(week=("Mon", "Tue"), types=(VehicleType("truck", "A"), VehicleType("van", "A")))
    instance = Instance(streets, ("A",), coordinates=places, fleet=fleet)
    routes = [
        replace(drive(instance, "A", there_and_back(street)), vehicle=vehicle, day=day)
        for street, vehicle, day in ((0, "van", "Mon"), (1, "truck", "Tue"), (2, "van", "Tue"))
    ]
    chosen = routes[taker_on(Plan(instance, routes), [0], "Tue")]
    assert (chosen.day, chosen.vehicle) == ("Tue", taker)

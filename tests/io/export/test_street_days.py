"""The published list says where a truck comes, and nowhere else."""

from dataclasses import replace

from hgap.io.export.street_days import street_day_rows
from hgap.model import Fleet, Instance, Move, Plan, Street, drive
from tests.maps import at

PLACES = {f"n{x}": at(100 * x, 0) for x in range(5)}
PLACES |= {"ash": at(100, 80), "oak": at(300, 80), "lane": at(400, -60)}
STREETS = (
    *(Street(f"n{x}", f"n{x + 1}", 100, name="High Street") for x in range(4)),
    Street("n1", "ash", 80, name="Ash Road"),
    Street("n3", "oak", 80, name="Oak Close"),
    Street("n4", "lane", 60),
)


def rows(*more, **days):
    """Each day has the indexes of the streets that it serves."""
    fleet = Fleet(week="Mon-Fri")
    town = Instance((*STREETS, *more), ["n0"], fleet=fleet, coordinates=PLACES, geographic=True)
    routes = (
        replace(drive(town, "n0", [Move("serve", street) for street in streets]), day=day)
        for day, streets in days.items()
    )
    return list(street_day_rows(Plan(town, tuple(routes))))


def test_all_is_said_only_of_a_street_that_is_served_from_end_to_end():
    assert rows(Mon=[0, 1, 2, 3], Thu=[0, 1, 2, 3]) == [("High Street", "all", "Mon, Thu")]
    assert rows(Mon=[1, 2]) == [("High Street", "Ash Road to Oak Close", "Mon")]


def test_an_end_with_no_cross_street_is_measured_from_the_nearest():
    assert rows(Mon=[0], Tue=[3]) == [
        ("High Street", "Ash Road to the end", "Mon"),
        ("High Street", "Oak Close to 100\xa0m east of Oak Close", "Tue"),
    ]


def test_a_road_with_no_name_goes_by_the_street_that_it_leaves():
    assert rows(Fri=[6]) == [("Unnamed road", "High Street to the end", "Fri")]


def test_two_branches_between_the_same_cross_streets_are_told_apart():
    south = Street("n1", "n3", 250, name="HIGH STREET", shape=(at(200, -70),))
    assert rows(south, Wed=[7], Mon=[1, 2]) == [
        ("High Street", "Ash Road to Oak Close (the part of 200\xa0m to the north)", "Mon"),
        ("High Street", "Ash Road to Oak Close (the part of 250\xa0m to the south)", "Wed"),
    ]

"""Stops, points and parts in batches, and on their way to other processes."""

import pickle
from dataclasses import replace

from hgap.experiments.batch import Batch
from hgap.experiments.ledger import Ledger
from hgap.experiments.scenarios import applied
from hgap.model import Fleet, Instance, Settings, Stop, Street, check
from hgap.model.roads.street import with_stops
from hgap.model.scenario import Scenario
from tests.waste_town import ELM, PLAN, SKIP, TOWN, with_elm, with_fleet

H1, *OTHERS = ELM.stops


def run_id(folder, instance):
    batch = Batch([folder / "town.csv"], lambda _: instance, [Settings()], Ledger(folder / "r.csv"))
    assert batch.errors == []
    return batch.ids[0]


def with_first_stop(**fields):
    return with_elm([replace(H1, **fields), *OTHERS])


def test_whatever_changes_the_work_makes_a_new_run(tmp_path):
    kerbs = ({"demand_left": 1}, {"demand_left": 2}, {"demands": {"a": 1}}, {"demands": {"b": 1}})
    towns = [
        TOWN,
        with_first_stop(side="right"),
        with_first_stop(along=0.95, demand=3),
        with_first_stop(demands={"volume": 2}),
        with_first_stop(service_time="1 min"),
        with_first_stop(listed=True),
        *(replace(TOWN, stops=[replace(SKIP, **f)]) for f in ({"at": "B"}, {"required": False})),
        replace(TOWN, capacities={"volume": 8}),
        with_fleet(types=[replace(TOWN.fleet.types[0], capacities={"volume": 3})]),
        with_fleet(sites=[{"site": "B", "unload_time": "2 min"}]),
        with_fleet(one_side=False),
        with_fleet(drive_on="right"),
        with_fleet(stop_time="5 s"),
        *(Instance([Street("A", "B", 1, **fields)], ["A"]) for fields in ({}, *kerbs)),
    ]
    assert len({run_id(tmp_path, town) for town in towns}) == len(towns)


def test_what_only_drivers_see_makes_none(tmp_path):
    assert run_id(tmp_path, with_first_stop(name="Lodge", note="Dog")) == run_id(tmp_path, TOWN)


def test_stops_that_only_add_up_to_a_demand_keep_the_run_of_that_demand(tmp_path):
    """Earlier versions kept nothing else of them."""
    street = Street("A", "B", 1, 5)
    streets = street, with_stops(street, [Stop(demand=2, side="left"), Stop(demand=3)])
    assert len({run_id(tmp_path, Instance([one], ["A"])) for one in streets}) == 1


def test_a_plan_reaches_another_process_with_its_stops_and_parts():
    again = pickle.loads(pickle.dumps(PLAN))
    assert (again, check(again)) == (PLAN, 340)
    assert [step.part for step in again.routes[0].steps][5:8] == [1, 2, 1]


def test_a_what_if_keeps_the_stops_and_the_sites():
    town = replace(TOWN, depots=("A", "C"), fleet=Fleet(sites=[{"site": "C", "unload_time": 5}]))
    closing = Scenario("It", close_depots="C", share_vehicles=True)
    assert applied(town, closing).instance == replace(town, depots=("A",))

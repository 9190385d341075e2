from hgap.model import Fleet, Settings
from hgap.planning.as_driven import as_driven, with_only_the_work_done
from hgap.tracking.driven import Driven
from hgap.tracking.progress import progress
from tests.trucks import EPOCH, passes, town


def test_all_driving_counts_but_a_street_is_served_only_as_often_as_it_needs():
    made = passes("A0 B0 X B0 ~A0") + passes("C0 D0", start=EPOCH + 900) + passes("A0 A1", "U")
    result = as_driven(town(), Driven(made), Settings())
    plan, notes = result.plan, " ".join(result.notes)
    assert (plan.names, plan.distance, plan.served) == (("T", "U"), 960, 680)
    for said in ("out for 18 min", "80 m more than", "left 2.8 km", "in 1 place"):
        assert said in notes


def test_each_shift_is_a_route_and_in_a_week_has_its_day():
    made = passes("A0 B0") + passes("A0 A1", start=EPOCH + 86_400)
    plan = as_driven(town(fleet=Fleet(week=("Thu", "Fri"))), Driven(made), Settings()).plan
    assert [(route.day, len(route.streets)) for route in plan.routes] == [("Thu", 1), ("Fri", 1)]


def test_the_network_can_ask_for_just_the_passes_that_were_made():
    instance = town(fleet=Fleet(both_sides=True))
    done = with_only_the_work_done(instance, progress(instance, Driven(passes("A0 B0 X B0 ~A0"))))
    assert {street: n for street, n in enumerate(done.passes) if n} == {0: 1, 17: 2}

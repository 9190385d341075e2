"""What is saved comes back the same, and takes no more room than it must."""

import gc
import random
import weakref
from dataclasses import asdict, replace

import pytest

from hgap import io, solve
from hgap.editing.changes import change_streets
from hgap.experiments.study import Study, Trial
from hgap.experiments.trials import Outcome
from hgap.io.samples import SAMPLES, load_sample
from hgap.model import Fleet, Instance, Params, Project, Settings, Street
from hgap.workspace import filing, workspaces
from hgap.workspace.runs import offer, record
from hgap.workspace.studies import last_study, study_keeper
from hgap.workspace.uploads import keep_upload
from tests.workspace.examples import LANE, ROAD, chain, opened, restarted, server, solved

ODD = Instance(
    (
        Street("A", "B\ud800", 2, 0.1, name='"<b>\n', shape=((0.1, 1e-9),), attributes={"": "é"}),
        Street("B\ud800", "A", 2.0, one_way=True, service_cost=3, reverse_cost=1, source="row 2"),
    ),
    ("A",),
    7,
    fleet=Fleet(vehicles=(2,), unload_at=("A",), shift=99.5),
    coordinates={"A": (0, 0), "B\ud800": (1.5, -1), "alone": (2, 2)},
    notes=("A note",),
    joins=((1, 2),),
    credit="Someone",
    load_unit="kg",
    turns=[(("A", "B\ud800", "A"), "banned"), (("B\ud800", "A", "B\ud800"), 2)],
    barriers=("alone",),
    restricted_turns=[(("A", "B\ud800", "A"), {"maxheight": "2.1", "hgv": "no"})],
    passes_share_demand=True,
)


@pytest.mark.parametrize("instance", [ODD, Instance(()), chain(900)])
def test_every_field_of_a_network_comes_back_with_its_type(tmp_path, instance):
    again = restarted(opened(tmp_path, instance)).instance
    assert again == instance
    assert repr(asdict(again)) == repr(asdict(instance))


@pytest.mark.parametrize("sample", SAMPLES, ids=lambda sample: sample.title)
def test_a_plans_files_are_the_same_to_the_byte(tmp_path, sample):
    workspace = opened(tmp_path, load_sample(sample.title))
    workspace.settings = Settings(params=Params(ni=0, nr=0, pm=1), seed=2**62, time_limit=0.1)
    result = solve(workspace.instance, time_limit=0.1, threads=1)
    offer(workspace, record(workspace, result, workspace.settings))
    again = restarted(workspace)
    assert io.to_bytes(again.plan, ".csv") == io.to_bytes(result.plan, ".csv")
    assert io.to_bytes(again.project, ".json") == io.to_bytes(workspace.project, ".json")
    assert again.run.result == result
    assert again.plan.instance is again.instance


def test_any_walk_of_edits_leaves_every_step_readable_and_nothing_else(tmp_path):
    rng, workspace = random.Random(5), opened(tmp_path, chain(700))
    for _ in range(70):
        streets, at = workspace.instance.streets, rng.randrange(600)
        match rng.choice("ccdduurx"):
            case "c":
                workspace.edit(change_streets(workspace.instance, [at], cost=rng.random()))
            case "d":
                workspace.edit(
                    replace(workspace.instance, streets=streets[:at] + streets[at + 1 :])
                )
            case "u":
                workspace.undo()
            case "r":
                workspace.redo()
            case "x":
                instance, workspace = workspace.instance, restarted(workspace)
                assert workspace.instance == instance
    ours, theirs = workspace.history, restarted(workspace).history
    pairs = zip((*ours.past, *ours.future), (*theirs.past, *theirs.future), strict=True)
    assert all(one.instance.value == other.instance.value for one, other in pairs)
    filing.delete_network(workspace, workspace.network, Project(LANE))
    assert len(workspace.store.keys(workspace.id)) == 3


def test_an_edit_stores_only_the_streets_near_it(tmp_path):
    workspace = opened(tmp_path, chain(3000))
    before = workspace.store.keys(workspace.id)
    workspace.edit(replace(workspace.instance, streets=workspace.instance.streets[1:]))
    assert len(before) > 20
    assert len(workspace.store.keys(workspace.id) - before) == 3


def test_an_upload_comes_back_with_its_answers(tmp_path):
    upload = keep_upload({"nodes.csv": b"id,x,y\nA,0,0\nB,3,4\n", "é.csv": b"p,q,cost\nA,B,5\n"})
    upload.columns = {"from": "p", "to": "q"}
    workspace = opened(tmp_path)
    workspace.open(upload.read(), upload=upload)
    assert restarted(workspace).network.upload.read().instance == workspace.instance
    assert workspace.instance.coordinates["B"] == (3, 4)


def test_a_studys_outcomes_come_back(tmp_path):
    workspace, study = opened(tmp_path), Study([Trial(n, ROAD, Settings()) for n in "ab"])
    study.outcomes[0] = Outcome(6, 1, 6, 0.5)
    study_keeper(workspace, "sweep", study)()
    again, origin = last_study(restarted(workspace), "sweep")
    assert (again.trials, again.outcomes, origin) == (study.trials, study.outcomes, LANE)


def test_a_study_goes_with_its_network_even_if_it_ends_later(tmp_path):
    workspace = opened(tmp_path)
    keep = study_keeper(workspace, "sweep", Study([Trial("a", LANE, Settings())]))
    keep()
    filing.delete_network(workspace, workspace.network, Project(ROAD))
    keep()
    assert last_study(workspace, "sweep") is last_study(restarted(workspace), "sweep") is None


def test_a_visit_that_changes_nothing_stores_nothing(tmp_path):
    running = server(tmp_path / "data")
    workspace = running.create(Project(LANE))
    assert running.find(workspace.id).plan is None
    assert running.find("unknown") is None
    assert list(tmp_path.iterdir()) == []
    assert len(workspace.id) >= 22


def test_memory_is_only_a_cache(tmp_path):
    running = server(tmp_path)
    workspace = running.create(Project(LANE))
    first = weakref.ref(solved(workspace).result)
    for capacity in range(1, 9):
        workspace.edit(replace(LANE, capacity=capacity))
        solved(workspace)
    gc.collect()
    assert first() is None
    known, held = workspace.id, weakref.ref(workspace)
    del workspace
    for _ in range(workspaces.RECENT + 1):
        running.create(Project(ROAD))
    gc.collect()
    assert held() is None
    assert running.find(known).runs[0].plan.instance == LANE


def test_two_servers_take_turns_on_one_workspace(tmp_path):
    one = opened(tmp_path)
    other = restarted(one)
    one.edit(replace(LANE, capacity=5))
    other.refresh()
    solved(other)
    one.settings = Settings(seed=4)
    again = restarted(one)
    assert (again.instance.capacity, again.plan.cost, again.settings.seed) == (5, 4, 4)


def test_when_two_servers_change_one_network_at_once_both_versions_are_kept(tmp_path):
    one = opened(tmp_path)
    other = restarted(one)
    with one.changing():
        one.edit(replace(LANE, capacity=5))
        solved(one)
        other.edit(replace(LANE, capacity=6))
        solved(other)
    again = restarted(one)
    versions = [network.history.present for network in again.contents.networks]
    assert [version.instance.value.capacity for version in versions] == [6, 5]
    assert [(run.number, run.plan.instance.capacity) for run in again.runs] == [(1, 6), (2, 5)]

import pytest

from hgap.io import read
from hgap.io.samples import FOLDER, SAMPLES, TEMPLATE, load_sample
from hgap.model import check
from hgap.model.roads.geometry import has_coordinates
from hgap.model.roads.street import kerbside
from hgap.solver import solve
from scripts import make_samples, towns, waste_files


@pytest.mark.slow
@pytest.mark.parametrize("sample", SAMPLES, ids=lambda sample: sample.path.stem)
def test_a_sample_solves_as_it_is(sample):
    instance = load_sample(sample.title)
    assert has_coordinates(instance)
    assert not instance.unreachable
    plan = solve(instance, time_limit=1.5 if instance.timed else 0.2, threads=1).plan
    assert check(plan) >= sum(
        c * n for c, n in zip(instance.serve_costs, instance.passes, strict=True)
    )
    assert len(plan.routes) > 1


def test_the_folder_lists_each_sample_truly():
    assert {sample.path for sample in SAMPLES} == set(FOLDER.glob("*.json"))
    listing = (FOLDER / "README.md").read_text(encoding="utf-8")
    for sample in SAMPLES:
        instance = load_sample(sample.title)
        assert (
            f"| `{sample.path.name}` | {len(instance.streets)} | {len(instance.depots)} |"
            in listing
        )


def test_helsinki_comes_first_and_keeps_its_credit():
    real = [load_sample(sample.title) for sample in SAMPLES[:2]]
    assert all("Helsinki" in city.name and city.geographic for city in real)
    assert all("OpenStreetMap contributors" in city.credit for city in real)


def test_the_script_makes_the_stored_town():
    assert towns.gridley() == read(FOLDER / "gridley.json")


def test_the_waste_sample_is_what_its_tables_give_and_the_script_makes_those(tmp_path):
    waste_files.write_tables(load_sample("Three Bridges"), tmp_path)
    for table in (FOLDER / "waste").iterdir():
        assert table.read_text("utf-8") == (tmp_path / table.name).read_text("utf-8")
    town = load_sample("Waste in Three Bridges")
    assert make_samples.households(tmp_path) == town
    # The script numbers the left kerb odd, and the reader sees only positions and addresses.
    for street in town.streets:
        for stop in kerbside(street):
            number, name = stop.name.split(" ", 1)
            assert (name, stop.side) == (street.name, "left" if int(number) % 2 else "right")


def test_three_bridges_are_all_that_join_the_banks():
    import networkx as nx

    town = load_sample("Three Bridges")
    bridges = [s for s in town.streets if "Bridge" in s.name and s.cost > 280]
    banks = nx.Graph((s.tail, s.head) for s in town.streets if s not in bridges)
    sizes = sorted(map(len, nx.connected_components(banks)))
    assert len(sizes) == 2
    assert sizes[0] > 50
    assert sum(not nx.has_path(banks, s.tail, s.head) for s in bridges if s.head in banks) == 3


def test_the_template_is_a_street_table():
    # All but the bypass (1,450), Orchard Close again (120), and High Street back to A (400).
    assert solve(read(TEMPLATE, depots=["A"]), time_limit=0.2, threads=1).plan.cost == 1970

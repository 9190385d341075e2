"""The questions that the sidebar asks about an upload, and what the answers do."""

from dataclasses import replace

import pyogrio.raw
import pytest
import shapely
from streamlit.testing.v1 import AppTest

from hgap.editing.changes import require_only, set_depots
from hgap.io import maps
from hgap.io.samples import SAMPLES
from hgap.model import InputError, Instance, Project, Street
from hgap.model.roads.geometry import nearest_junction
from hgap.ui.importing import receive
from hgap.workspace import filing
from hgap.workspace.jobs import JobQueue
from hgap.workspace.workspace import Workspace
from tests.support import CASES


def script(workspace):
    from hgap.ui.sidebar import network_sidebar

    network_sidebar(workspace)


def sidebar(*paths):
    workspace = Workspace(Project(Instance((Street("A", "B", 1),), name="Before")), JobQueue(1))
    if paths:
        receive(workspace, {path.name: path.read_bytes() for path in paths})
    return workspace, AppTest.from_function(script, args=(workspace,), default_timeout=120).run()


def field(widgets, key):
    return next(widget for widget in widgets if widget.key and widget.key.startswith(f"{key}--"))


def update(workspace, app, name, data):
    receive(workspace, {name: data})
    next(b for b in app.run().button if b.label.startswith("A new version of")).click().run()


def write_line(path, length, **options):
    """A line that runs east, on the central meridian of UTM zone 33."""
    line = shapely.LineString([(500_000, 5_540_000), (500_000 + length, 5_540_000)])
    pyogrio.raw.write(
        path,
        shapely.to_wkb([line]),
        [],
        [],
        geometry_type="LineString",
        crs="EPSG:32633",
        **options,
    )


def test_the_layer_is_asked_for(tmp_path):
    write_line(tmp_path / "town.gpkg", 100, layer="first")
    write_line(tmp_path / "town.gpkg", 300, layer="second")
    workspace, app = sidebar(tmp_path / "town.gpkg")
    assert workspace.instance.name == "Before"
    field(app.selectbox, "layer").select("second").run()
    assert workspace.instance.streets[0].cost == pytest.approx(300, abs=1)


def test_a_loose_shapefile_without_its_prj_asks_for_the_coordinate_system(tmp_path):
    write_line(tmp_path / "roads.shp", 200)
    workspace, app = sidebar(*(tmp_path / f"roads.{part}" for part in ("shp", "shx", "dbf")))
    field(app.text_input, "crs").input("no such system").run()
    assert (len(app.error), workspace.instance.name) == (1, "Before")
    field(app.text_input, "crs").input("EPSG:32633").run()
    assert not app.error
    assert workspace.instance.streets[0].cost == pytest.approx(200, abs=1)


def test_a_smaller_tolerance_reopens_a_gap_and_keeps_the_depot():
    workspace, app = sidebar(CASES / "near-miss.geojson")
    depot = nearest_junction(workspace.instance, (10, 50))
    workspace.edit(set_depots(workspace.instance, [depot]))
    app.run()
    assert not workspace.instance.unreachable
    field(app.number_input, "tolerance").set_value(0.1).run()
    instance = workspace.instance
    assert len(instance.unreachable) == 1
    assert instance.coordinates[instance.depots[0]] == pytest.approx((10, 50))


def test_a_spare_column_can_be_made_the_demand(tmp_path):
    (tmp_path / "bins.csv").write_text("from,to,length,bins\nA,B,120,7\n")
    workspace, app = sidebar(tmp_path / "bins.csv")
    field(app.selectbox, "column-demand").select("bins").run()
    assert workspace.instance.streets[0].demand == 7


def test_a_place_is_fetched_or_its_refusal_is_shown(monkeypatch):
    def fetch_place(name, options):
        if name != "Kallio":
            raise InputError("No such place")
        return Instance((Street("A", "B", 1),), name=name)

    monkeypatch.setattr(maps, "fetch_place", fetch_place)
    workspace, app = sidebar()
    for place, opened, errors in (("Nowhere", "Before", 1), ("Kallio", "Kallio", 0)):
        app.text_input[0].input(place)
        app.button[0].click().run()
        assert (workspace.instance.name, len(app.error)) == (opened, errors)


def test_new_answers_and_a_corrected_file_keep_what_the_user_set(tmp_path):
    table = "from,to,Length (km),Salt (kg)\nA,B,1,7\nB,C,2,8\n"
    (tmp_path / "salt.csv").write_text(table)
    workspace, app = sidebar(tmp_path / "salt.csv")
    workspace.edit(require_only(set_depots(workspace.instance, ["B"]), [1]))
    app.run()
    app.button("offer-demand").click().run()
    assert field(app.number_input, "capacity").label == "Vehicle capacity (kg)"
    update(workspace, app, "salt.csv", table.replace("2,8", "3,9").encode())
    streets = [(s.cost, s.demand, s.required) for s in workspace.instance.streets]
    assert (streets, workspace.instance.depots) == ([(1, 7, False), (3, 9, True)], ("B",))


def test_no_sample_and_no_other_file_loses_a_network_or_its_import_options():
    workspace, app = sidebar(CASES / "near-miss.geojson")
    workspace.edit(replace(workspace.instance, capacity=77))
    app.run()
    for sample in SAMPLES:
        field(app.selectbox, "sample").select(sample.title).run()
        assert workspace.instance.name == field(app.selectbox, "sample").value == sample.title
    workspace.edit(replace(workspace.instance, capacity=88))
    app.run()
    receive(workspace, {"Gridley.csv": b"from,to,cost\nA,B,1\n"})
    own = field(app.run().selectbox, "sample").options[: -len(SAMPLES)]
    assert own == ["near-miss", "Ringford (edited)", "Gridley (2)"]
    field(app.selectbox, "sample").select("near-miss").run()
    assert (workspace.instance.capacity, field(app.number_input, "tolerance").value) == (77, 1)


def test_after_an_undo_the_old_file_is_not_taken_for_the_users_edits(tmp_path):
    (tmp_path / "a.csv").write_text("from,to,cost\nA,B,1\n")
    workspace, app = sidebar(tmp_path / "a.csv")
    for rows in ("A,B,2\nB,C,2\n", "A,B,2\nB,C,3\n"):
        field(app.selectbox, "sample").select("Gridley").run()
        update(workspace, app, "a.csv", f"from,to,cost\n{rows}".encode())
        costs = [street.cost for street in workspace.instance.streets]
        workspace.undo()
    assert (costs, len(workspace.instance.streets), workspace.shelf) == ([2, 3], 1, [])


def test_a_file_of_a_known_name_changes_only_the_network_that_the_user_picks(tmp_path):
    def costs():
        return {n.name: n.history.present.instance.value.streets[0].cost for n in networks()}

    def networks():
        return workspace.contents.networks

    (tmp_path / "a.csv").write_text("from,to,cost\nA,B,1\n")
    workspace, app = sidebar(tmp_path / "a.csv")
    first = workspace.network
    filing.rename_network(workspace, first, "Backup")
    receive(workspace, {"a.csv": b"from,to,cost\nA,B,2\n"})
    app.run()
    assert costs() == {"Backup": 1}
    app.button("open-beside").click().run()
    assert costs() == {"Backup": 1, "a": 2}
    receive(workspace, {"a.csv": b"from,to,cost\nA,B,3\n"})
    app.run().button(f"update-{first.id}").click().run()
    assert (costs(), list(app.info)) == ({"Backup": 3, "a": 2}, [])


def test_a_column_that_was_renamed_can_be_chosen_again(tmp_path):
    (tmp_path / "a.csv").write_text("from,to,cost,Salt (kg)\nA,B,1,7\n")
    workspace, app = sidebar(tmp_path / "a.csv")
    app.button("offer-demand").click().run()
    update(workspace, app, "a.csv", b"from,to,cost,Grit (t)\nA,B,1,8\n")
    field(app.run().selectbox, "column-demand").select("Grit (t)").run()
    assert (workspace.instance.streets[0].demand, workspace.instance.load_unit) == (8, "t")


def test_a_tab_that_shows_another_network_sets_nothing():
    workspace, app = sidebar(CASES / "ring.csv")
    workspace.open(Project(Instance((Street("X", "Y", 1),), name="From another tab")))
    field(app.number_input, "capacity").set_value(12).run()
    assert (workspace.instance.capacity, len(app.error)) == (None, 1)


def test_the_place_that_was_matched_is_shown_until_another_network_is_opened(monkeypatch, tmp_path):
    found = Instance((Street("A", "B", 1),), notes=("Fetched the streets of Paris Texas", "Other"))
    monkeypatch.setattr("hgap.io.maps.fetch_place", lambda *_: found)
    write_line(tmp_path / "town.gpkg", 100)
    workspace, app = sidebar(tmp_path / "town.gpkg")
    next(box for box in app.text_input if "place" in box.label).input("Paris")
    next(button for button in app.button if button.label == "Fetch streets").click().run()
    assert [info.value for info in app.info] == [found.notes[0]]
    workspace.turn_to(workspace.shelf[-1])
    assert not app.run().info


def test_a_pedestrian_street_is_allowed_in_an_upload_and_in_a_place(monkeypatch):
    workspace, app = sidebar(CASES / "faults" / "centre.osm")
    assert "Market Walk" not in {street.name for street in workspace.instance.streets}
    field(app.multiselect, "allow").select("pedestrian").run()
    assert "Market Walk" in {street.name for street in workspace.instance.streets}

    asked = []

    def fetch_place(_, options):
        asked.append(options.allow)
        raise InputError("No such place")

    monkeypatch.setattr(maps, "fetch_place", fetch_place)
    app.text_input("place-name").input("Kallio")
    app.multiselect("place-allow").select("service").select("pedestrian")
    next(button for button in app.button if button.label == "Fetch streets").click().run()
    assert asked == [("pedestrian", "service")]


def test_a_named_load_takes_its_demands_from_a_column(tmp_path):
    (tmp_path / "roads.csv").write_text("from,to,cost,demand,Bottles\nA,B,1,7,30\n")
    workspace, app = sidebar(tmp_path / "roads.csv")
    workspace.edit(replace(workspace.instance, capacities={"glass": 90}))
    field(app.run().selectbox, "column-demand:glass").select("Bottles").run()
    instance = workspace.instance
    assert (instance.streets[0].demands, instance.capacities) == (
        (("glass", 30),),
        (("glass", 90),),
    )

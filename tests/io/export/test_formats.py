import io
import json
import re
import zipfile
from dataclasses import replace
from html.parser import HTMLParser
from xml.etree import ElementTree

import numpy as np
import openpyxl
import pyogrio
import pytest
from openpyxl.utils.escape import unescape

from hgap.io import read, read_plan, to_bytes, write
from hgap.io.export import EXPORTERS, bundle, gpx, run_sheet
from hgap.model import InputError, Instance, Plan, Street
from tests.io.export.village import BEND, PLACES, plan_of, village

GPX = {"": "http://www.topografix.com/GPX/1/1"}
RISKY = ("=1+1", "<script>alert(1)</script> & ]]>", "#N/A")
NO_MAP = plan_of(Instance((Street("-1", "B", 2.5),), ("-1",)), "s0 d0'")


class Page(HTMLParser):
    def __init__(self, text):
        super().__init__()
        self.tags, self.text = [], ""
        self.feed(text)

    def handle_starttag(self, tag, attributes):
        self.tags.append((tag, dict(attributes)))

    def handle_data(self, data):
        self.text += data

    def drawn(self, kind):
        return next(a["d"] for tag, a in self.tags if tag == "path" and a.get("class") == kind)


def test_a_gpx_track_follows_the_true_geometry():
    root = ElementTree.fromstring(to_bytes(village(credit="© Someone"), ".gpx"))
    assert root.attrib == {"version": "1.1", "creator": "HGAP"}
    assert [child.tag.partition("}")[2] for child in root] == ["metadata", "wpt", "wpt", "trk"]
    assert root.findtext("metadata/desc", namespaces=GPX) == "© Someone"
    (segment,) = root.findall("trk/trkseg", GPX)
    points = [(float(point.get("lon")), float(point.get("lat"))) for point in segment]
    np.testing.assert_allclose(
        points, [PLACES.get(name, BEND) for name in "ABC.T.CBDBA"], atol=1e-7
    )
    assert segment[2].findtext("desc", namespaces=GPX).startswith("Turn left onto Mill Lane")


def test_geojson_opens_in_gdal_with_a_feature_for_each_step(tmp_path):
    write(village(), tmp_path / "plan.geojson")
    layer = pyogrio.read_dataframe(tmp_path / "plan.geojson")
    assert layer.crs.to_epsg() == 4326
    assert layer["cost"].sum() == 390
    assert list(layer.geom_type[2:5]) == ["LineString", "Point", "LineString"]
    assert list(layer.geometry[4].coords) == [PLACES["T"], BEND, PLACES["C"]]


def test_the_workbook_holds_totals_and_a_plan_that_reads_back(tmp_path):
    plan = village()
    write(plan, tmp_path / "plan.xlsx")
    book = openpyxl.load_workbook(tmp_path / "plan.xlsx")
    assert list(book["Routes"].values)[1][:8] == (1, "A (High Street)", 800, 400, 390, 400, 2, 1)
    assert book["Directions"].max_row == 1 + 9
    assert read_plan(plan.instance, tmp_path / "plan.xlsx") == plan


def test_a_run_sheet_has_totals_directions_and_a_map_with_arrows():
    page = Page(run_sheet(village(credit="© Someone")))
    for words in ("Distance800 m", "Time6 min", "Fullest load88%", "U-turns1", "© Someone"):
        assert words in page.text
    assert sum(a.get("class") == "name" for _, a in page.tags) == 3
    assert (page.drawn("serve").count("M"), page.drawn("deadhead").count("M")) == (3, 4)
    tip, corner = map(float, re.findall(r"[\d.]+", page.drawn("serve-arrows"))[:3:2])
    assert tip > corner, "High Street is served eastward"
    assert all(a.get("href", "#")[0] == "#" and "src" not in a for _, a in page.tags)


def test_each_chosen_route_gets_a_sheet_with_its_own_number():
    plan = Plan(NO_MAP.instance, NO_MAP.routes * 3)
    assert re.findall(r"<h1>Route (\d)", run_sheet(plan)) == ["1", "2", "3"]
    assert re.findall(r"<h1>Route (\d)", run_sheet(plan, [2])) == ["3"]


@pytest.mark.parametrize("name", ["<r>&</r>", "_x0041_", "{=1+1}", "https://example.org"])
def test_a_workbook_keeps_a_name_that_looks_like_markup(name):
    data = to_bytes(village((name, "Mill Lane", "Oak Close")), ".xlsx")
    cell = openpyxl.load_workbook(io.BytesIO(data))["Steps"]["K2"]
    assert (unescape(cell.value), cell.data_type, cell.hyperlink) == (name, "s", None)


def test_users_text_stays_text():
    plan = village(RISKY, name=RISKY[1] + "\x07", credit=RISKY[1], notes=RISKY[:1])
    page = Page(to_bytes(plan, ".html").decode())
    assert "script" not in dict(page.tags)
    track = "".join(ElementTree.fromstring(to_bytes(plan, ".gpx")).itertext())
    names = [f["properties"]["name"] for f in json.loads(to_bytes(plan, ".geojson"))["features"]]
    book = openpyxl.load_workbook(io.BytesIO(to_bytes(plan, ".xlsx")))
    cells = [cell for sheet in book for row in sheet for cell in row]
    assert {cell.data_type for cell in cells} == {"s", "n"}
    for holder in (page.text, track, names, [cell.value for cell in cells]):
        assert all(name in holder for name in RISKY)


@pytest.mark.parametrize(
    ("plan", "maps"),
    [
        (
            village(),
            {"plan.gpkg", "plan.geojson", "plan.gpx", "gpx/route-1.gpx", "gpx/route-1-legs.gpx"},
        ),
        (NO_MAP, set()),
    ],
)
def test_the_zip_holds_all_that_the_network_allows(plan, maps):
    archive = zipfile.ZipFile(io.BytesIO(to_bytes(plan, ".zip")))
    always = {"README.txt", "plan.csv", "plan.xlsx", "run-sheets.html", "phone/route-1.html"}
    assert set(archive.namelist()) == always | maps
    assert archive.read("plan.csv") == to_bytes(plan, ".csv")
    assert (b"not a true map" in archive.read("run-sheets.html")) == (not maps)


@pytest.mark.parametrize("suffix", [".gpx", ".geojson", ".gpkg"])
def test_tracks_need_a_place_on_the_earth(suffix):
    with pytest.raises(InputError, match="longitude and latitude"):
        to_bytes(NO_MAP, suffix)


def test_an_empty_plan_is_written_too():
    files = {suffix: export(Plan(village().instance, ())) for suffix, export in EXPORTERS.items()}
    assert json.loads(files[".geojson"])["features"] == []
    assert not ElementTree.fromstring(files[".gpx"]).findall("trk", GPX)
    assert b"No routes" in files[".html"]


def test_a_network_on_one_spot_still_gets_a_sheet():
    loop = Instance((Street("A", "A", 0),), ("A",), 0, coordinates={"A": (10, 50)}, geographic=True)
    assert "</em> to the depot" in run_sheet(plan_of(loop, "s0"))


def test_no_leg_of_a_track_meets_itself_and_together_they_are_the_route():
    root = ElementTree.fromstring(gpx(village(), in_legs=True))
    names = {place: name for name, place in PLACES.items()} | {BEND: "."}
    names = {(round(x, 7), round(y, 7)): name for (x, y), name in names.items()}
    legs = {
        track.findtext("name", namespaces=GPX): "".join(
            names[float(p.get("lon")), float(p.get("lat"))] for p in track.iterfind(".//trkpt", GPX)
        )
        for track in root.findall("trk", GPX)
    }
    assert legs == {
        f"Route 1 leg {n} of 3": leg for n, leg in enumerate(["ABC.T", "T.CBD", "DBA"], 1)
    }


def test_a_geopackage_joins_back_to_its_source(tmp_path):
    plan = village()
    streets = [
        replace(street, attributes={"OBJECTID": str(70 + n), "Route": f"0{n}", "fid": "9"})
        for n, street in enumerate(plan.instance.streets)
    ]
    write(replace(plan, instance=replace(plan.instance, streets=streets)), tmp_path / "p.gpkg")
    routes, served = (pyogrio.read_dataframe(tmp_path / "p.gpkg", n) for n in ("routes", "streets"))
    assert list(routes.loc[0, ["route", "length_m", "served_m", "duration_s"]]) == [
        1,
        800,
        400,
        390,
    ]
    assert list(served["OBJECTID"]) == [70, 71, 72, 73]
    assert list(served["source_Route"]) == ["00", "01", "02", "03"]
    assert list(served["end_s"]) == [20, 40, 70, 225]
    assert list(served.geometry[2].coords) == [PLACES["C"], BEND, PLACES["T"]]
    assert served.crs.to_epsg() == 4326


@pytest.mark.parametrize("suffix", [".geojson", ".gpkg"])
def test_a_features_own_id_reaches_the_geopackage(tmp_path, suffix):
    line = {"type": "LineString", "coordinates": [PLACES["A"], PLACES["B"]]}
    source = tmp_path / "town.geojson"
    source.write_text(json.dumps({"type": "Feature", "id": 71, "properties": {}, "geometry": line}))
    if suffix == ".gpkg":
        layer, source = pyogrio.read_dataframe(source)[["geometry"]], tmp_path / "town.gpkg"
        pyogrio.write_dataframe(layer.assign(id=71), source, layer_options={"FID": "id"})
    write(plan_of(read(source, depots=["1"]), "s0 d0'"), tmp_path / "plan.gpkg")
    assert list(pyogrio.read_dataframe(tmp_path / "plan.gpkg", "streets")["id"]) == [71]


def test_files_state_their_units_and_the_zip_tells_its_progress():
    shares = []
    archive = zipfile.ZipFile(io.BytesIO(bundle(village(load_unit="kg"), shares.append)))
    assert shares == [0.25, 0.5, 0.75, 1]
    said = "Unit of cost and time: s. Unit of demand and load: kg."
    assert said in archive.read("README.txt").decode()
    assert openpyxl.load_workbook(archive.open("plan.xlsx"))["Notes"]["A2"].value == said
    units = json.loads(archive.read("plan.geojson"))["units"]
    assert units == {"cost": "s", "demand": "kg", "load": "kg"}

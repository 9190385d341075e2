import io
import json
import re
import zipfile
from html.parser import HTMLParser
from xml.etree import ElementTree

import numpy as np
import openpyxl
import pyogrio
import pytest

from hgap.editing.drawing import LAID_OUT
from hgap.io import read_plan, to_bytes, write
from hgap.io.export import EXPORTERS, run_sheet
from hgap.model import InputError, Instance, Move, Plan, Street, drive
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
    assert list(book["Routes"].values)[1] == (1, "A (High Street)", 800, 400, 390, 400, 2, 1)
    assert book["Directions"].max_row == 1 + 9
    assert read_plan(plan.instance, tmp_path / "plan.xlsx") == plan


def test_a_run_sheet_has_totals_directions_and_a_map_with_arrows():
    page = Page(run_sheet(village(credit="© Someone")))
    for words in ("Distance800 m", "Time6 min", "Fullest load88%", "U-turns1", "© Someone"):
        assert words in page.text
    assert (
        "Turn left onto Mill Lane and serve it to the unloading site.Serve150 m350 m" in page.text
    )
    assert (page.drawn("serve").count("M"), page.drawn("deadhead").count("M")) == (3, 4)
    tip, corner = map(float, re.findall(r"[\d.]+", page.drawn("serve-arrows"))[:3:2])
    assert tip > corner, "High Street is served eastward"
    assert all(a.get("href", "#")[0] == "#" and "src" not in a for _, a in page.tags)


def test_each_chosen_route_gets_a_sheet_with_its_own_number():
    plan = Plan(NO_MAP.instance, NO_MAP.routes * 3)
    assert re.findall(r"<h1>Route (\d)", run_sheet(plan)) == ["1", "2", "3"]
    assert re.findall(r"<h1>Route (\d)", run_sheet(plan, [2])) == ["3"]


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
    [(village(), {"plan.geojson", "plan.gpx", "gpx/route-1.gpx"}), (NO_MAP, set())],
)
def test_the_zip_holds_all_that_the_network_allows(plan, maps):
    archive = zipfile.ZipFile(io.BytesIO(to_bytes(plan, ".zip")))
    assert set(archive.namelist()) == {"plan.csv", "plan.xlsx", "run-sheets.html", *maps}
    assert archive.read("plan.csv") == to_bytes(plan, ".csv")
    assert (b"not a true map" in archive.read("run-sheets.html")) == (not maps)


@pytest.mark.parametrize("suffix", [".gpx", ".geojson"])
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
    assert "serve it to the depot" in run_sheet(plan_of(loop, "s0"))


def test_a_long_route_gets_a_close_up_for_each_stage_with_its_own_line_numbers():
    streets = tuple(Street(f"J{i}", f"J{(i + 1) % 90}", 10, name=f"Road {i}") for i in range(90))
    places = {f"J{i}": (min(i, 90 - i), i // 46) for i in range(90)}
    ring = Instance(streets, ("J0",), coordinates=places, notes=(LAID_OUT,))
    sheet = run_sheet(Plan(ring, (drive(ring, "J0", (Move("serve", i) for i in range(90))),)))
    stages = re.findall(r"<figcaption>Route 1: lines (\d+) to (\d+)<(.*?)</svg>", sheet)
    assert [stage[:2] for stage in stages] == [(str(n + 1), str(n + 18)) for n in range(0, 90, 18)]
    numbers = {int(number) for number in re.findall(r'-number"[^>]*>(\d+)<', stages[1][2])}
    assert numbers
    assert numbers <= set(range(19, 37))
    assert re.search(r">J2\d</text>", stages[1][2])
    assert sheet.count('<tr class="serve">') == 90
    assert 0 < stages[1][2].count("<use") < sheet.partition("<figure>")[0].count("<use")

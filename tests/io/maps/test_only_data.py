"""A map file makes the reader open no other file, ask no server, and use no endless room."""

import gzip
import sqlite3
import zipfile
from contextlib import closing

import pyproj
import pytest

from hgap.io import read, safe_xml
from hgap.io.attributes import lines
from hgap.io.maps import CrsNeeded, gdal
from hgap.model import InputError, limits
from tests.maps import (
    MAIN,
    T_OSM,
    assert_t_junction,
    collection,
    feature,
    named,
    save,
    shapefile_parts,
    t_junction,
    to_pbf,
    write_layer,
    zipped,
)

GRAPHML = (
    '<graphml xmlns="http://graphml.graphdrawing.org/xmlns">'
    '<key id="n" for="edge" attr.name="name" attr.type="string"/><graph>'
    '<edge source="A" target="B"><data key="n">{}</data></edge></graph></graphml>'
)


@pytest.fixture
def other(tmp_path):
    """A file that the upload must not get at."""
    return save(tmp_path, "other.geojson", collection(feature(MAIN, name="Unseen Street")))


def refusal(path, kind=InputError, **options):
    with pytest.raises(kind) as caught:
        read(path, **options)
    assert "Unseen" not in str(caught.value)
    return str(caught.value)


def changed(path, script):
    with closing(sqlite3.connect(path, isolation_level=None)) as database:
        database.executescript(script)
    return path


@pytest.mark.parametrize("name", ["map.osm", "map.graphml"])
def test_xml_entities_are_refused(tmp_path, mock, other, name):
    body = "<osm>&e;</osm>" if name == "map.osm" else GRAPHML.format("&e;")
    for entity in (f'SYSTEM "{other.as_uri()}"', f'SYSTEM "{mock.url}/e"', '"ha"'):
        assert "entities" in refusal(
            save(tmp_path, name, f"<!DOCTYPE x [<!ENTITY e {entity}>]>{body}")
        )
    assert not mock.asked


def test_an_outside_dtd_is_not_fetched(tmp_path, mock):
    text = f'<!DOCTYPE graphml SYSTEM "{mock.url}/graphml.dtd">{GRAPHML.format("Low Road")}'
    assert read(save(tmp_path, "map.graphml", text)).streets[0].name == "Low Road"
    assert not mock.asked


@pytest.mark.parametrize(
    "suffix", [".geojson", ".json", ".gpkg", ".shp", ".osm", ".pbf", ".graphml"]
)
def test_gdals_virtual_formats_are_not_opened_under_any_name(tmp_path, mock, other, suffix):
    for source in (other, f"{mock.url}/other.geojson"):
        virtual = (
            f'<OGRVRTDataSource><OGRVRTLayer name="other"><SrcDataSource>{source}</SrcDataSource>'
            "</OGRVRTLayer></OGRVRTDataSource>"
        )
        command = f"gdal vector pipeline ! read {source}"
        pipeline = f'{{"type": "gdal_streamed_alg", "command_line": "{command}"}}'
        for text in (virtual, pipeline):
            refusal(save(tmp_path, f"upload{suffix}", text))
            refusal(zipped(tmp_path, {f"upload{suffix}": text}))
    assert not mock.asked


def test_a_link_to_a_coordinate_system_is_not_followed(tmp_path, mock):
    link = {"type": "link", "properties": {"href": f"{mock.url}/crs", "type": "proj4"}}
    refusal(save(tmp_path, "a.geojson", t_junction(crs=link)), CrsNeeded)
    name = {"type": "name", "properties": {"name": f"{mock.url}/crs"}}
    refusal(save(tmp_path, "a.geojson", t_junction(crs=name)), CrsNeeded)
    assert not mock.asked


def test_a_coordinate_system_may_not_name_files(tmp_path, mock, other):
    parts = shapefile_parts(tmp_path)
    for term in (f"+nadgrids={mock.url}/grid.tif", f"+init={other}:1"):
        proj = f"+proj=longlat +ellps=bessel {term}"
        wkt = parts[".prj"].decode()[:-1] + f',EXTENSION["PROJ4","{proj}"]]'
        package = write_layer(tmp_path / "a.gpkg")
        for path in (
            save(tmp_path, "a.geojson", t_junction(crs=proj)),
            zipped(tmp_path, named("a", parts | {".prj": wkt})),
            changed(package, f"UPDATE gpkg_spatial_ref_sys SET definition = '{wkt}'"),
        ):
            assert "refers to other files" in refusal(path, CrsNeeded)
        assert_t_junction(read(package, crs="EPSG:4326"))
        package.unlink()
    assert not mock.asked


def test_proj_stays_offline_even_if_it_was_told_to_download(tmp_path, monkeypatch):
    online = []

    def note_and_stop(*_args, **_options):
        online.append(pyproj.network.is_network_enabled())
        raise pyproj.exceptions.ProjError("stopped")

    monkeypatch.setattr(pyproj.Transformer, "from_crs", note_and_stop)
    pyproj.network.set_network_enabled(True)
    try:
        refusal(save(tmp_path, "a.geojson", t_junction(crs="EPSG:4277")), CrsNeeded)
        assert online == [False]
        assert pyproj.network.is_network_enabled()
    finally:
        pyproj.network.set_network_enabled(False)


@pytest.mark.parametrize(
    "definition",
    [
        "VIRTUAL TABLE extra USING VirtualOGR(''{other}'')",
        "VIRTUAL TABLE extra USING VirtualOGR(''{url}/other.geojson'')",
        "VIEW extra AS WITH RECURSIVE n(i) AS (SELECT 1 UNION SELECT i + 1 FROM n) "
        "SELECT * FROM roads, n",
        "TABLE extra (fid INTEGER PRIMARY KEY, geom LINESTRING, name TEXT AS (upper(fid)))",
    ],
)
def test_only_a_geopackages_stored_tables_are_read(tmp_path, mock, other, definition):
    kind = "view" if definition.startswith("VIEW") else "table"
    path = changed(
        write_layer(tmp_path / "town.gpkg", layer="roads"),
        f"""
        INSERT INTO gpkg_contents (table_name, data_type, srs_id)
            VALUES ('extra', 'features', 4326);
        INSERT INTO gpkg_geometry_columns VALUES ('extra', 'geom', 'LINESTRING', 4326, 0, 0);
        PRAGMA writable_schema = ON;
        INSERT INTO sqlite_master VALUES ('{kind}', 'extra', 'extra', 0,
            'CREATE {definition.format(other=other, url=mock.url)}');
        """,
    )
    before = path.read_bytes()
    assert "view or a virtual table" in refusal(path, layer="extra")
    instance = read(path)
    assert_t_junction(instance)
    assert any("are not opened: extra" in note for note in instance.notes)
    assert path.read_bytes() == before
    assert not mock.asked


def test_paths_in_a_zip_are_only_names(tmp_path):
    parts = shapefile_parts(tmp_path)
    (upload := tmp_path / "upload").mkdir()
    before = set(tmp_path.rglob("*"))
    for stem in ("../out", f"{tmp_path}/out"):
        assert_t_junction(read(zipped(upload, named(stem, parts))))
    assert set(tmp_path.rglob("*")) == before | {upload / "streets.zip"}


def test_a_link_in_a_zip_is_not_followed(tmp_path, other):
    link = zipfile.ZipInfo("streets.geojson")
    link.external_attr = 0o120777 << 16
    assert "JSON" in refusal(zipped(tmp_path, {link: str(other)}))


def test_the_unpacked_size_is_limited(tmp_path, monkeypatch):
    monkeypatch.setattr(limits, "UNPACKED_BYTES", 600)
    long_name = T_OSM.replace("Side", "e" * 900)
    for path in (
        save(tmp_path, "map.osm.gz", gzip.compress(long_name.encode())),
        to_pbf(tmp_path, long_name),
        zipped(tmp_path, {"map.osm": long_name}),
    ):
        assert path.stat().st_size < 600
        assert "unpacks to more than the limit" in refusal(path)
    assert "rare compression" in refusal(zipped(tmp_path, {"map.osm": T_OSM}, zipfile.ZIP_BZIP2))


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("a.geojson", '{"type": "Feature", "geometry": ' + "[" * 200_000 + "]" * 200_000 + "}"),
        ("a.osm", "<osm>" * 200_000),
        ("a.graphml", "<graphml>" + "<graph><node>" * 100_000),
    ],
    ids=["geojson", "osm", "graphml"],
)
def test_nesting_is_limited(tmp_path, name, text):
    assert "nested deeper" in refusal(save(tmp_path, name, text))


@pytest.mark.parametrize(
    ("module", "limit"),
    [(safe_xml, "MOST_ELEMENTS"), (lines, "MOST_VERTICES"), (gdal, "MOST_CELLS")],
)
def test_the_size_of_the_content_is_limited(tmp_path, monkeypatch, module, limit):
    path = write_layer(tmp_path / "a.gpkg") if module is gdal else save(tmp_path, "a.osm", T_OSM)
    monkeypatch.setattr(module, limit, 1)
    assert "the limit is 1" in refusal(path)


def test_the_number_of_streets_is_limited(tmp_path, monkeypatch):
    paths = [save(tmp_path, "a.geojson", t_junction()), save(tmp_path, "a.osm", T_OSM)]
    paths += [write_layer(tmp_path / name) for name in ("a.gpkg", "a.shp")]
    monkeypatch.setattr(limits, "STREETS", 1)
    assert all("the limit is 1" in refusal(path) for path in paths)

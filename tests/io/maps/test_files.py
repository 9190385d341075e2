import sqlite3
from contextlib import closing

import pytest
import shapely

from hgap.io import read
from hgap.io.maps import CrsNeeded, LayerNeeded
from hgap.model import InputError
from tests.maps import (
    MAIN,
    SIDE,
    T_OSM,
    assert_t_junction,
    named,
    noted,
    save,
    shapefile_parts,
    t_junction,
    write_layer,
    zipped,
)

FEET = "+proj=utm +zone=32 +datum=WGS84 +units=us-ft"
DOTS = {"shapes": [shapely.Point(MAIN[0])], "names": ["Yard"]}


def without(parts, *suffixes):
    return {suffix: content for suffix, content in parts.items() if suffix not in suffixes}


@pytest.mark.parametrize("crs", ["EPSG:4326", "EPSG:3857", "EPSG:3035", FEET])
def test_any_coordinate_system_gives_ground_metres(tmp_path, crs):
    assert_t_junction(read(write_layer(tmp_path / "streets.gpkg", crs)))
    assert_t_junction(read(zipped(tmp_path, named("roads", shapefile_parts(tmp_path, crs)))))
    assert_t_junction(read(tmp_path / "written.shp"))


def test_a_zip_with_a_folder_capitals_and_a_macs_files(tmp_path):
    parts = shapefile_parts(tmp_path)
    files = {f"GIS data\\2024/Roads.v2{suffix.upper()}": data for suffix, data in parts.items()}
    extras = named("__MACOSX/GIS data/._Roads", dict.fromkeys(parts, b"\0\5\x16\7"))
    assert_t_junction(read(zipped(tmp_path, extras | files | {".DS_Store": "", "read.txt": "Hi"})))


@pytest.mark.parametrize("name", ["a/streets.geojson", "streets.gpkg", "map.osm"])
def test_a_zip_may_hold_another_map_format(tmp_path, name):
    package = write_layer(tmp_path / "streets.gpkg").read_bytes()
    content = {"a/streets.geojson": t_junction(), "streets.gpkg": package, "map.osm": T_OSM}
    assert_t_junction(read(zipped(tmp_path, {name: content[name]})))


def test_a_shapefile_with_no_prj_is_read_if_it_is_in_degrees(tmp_path):
    instance = read(zipped(tmp_path, named("a", without(shapefile_parts(tmp_path), ".prj"))))
    assert_t_junction(instance)
    assert noted(instance, "read as WGS 84")


def test_a_shapefile_with_no_prj_asks_if_it_is_projected(tmp_path):
    path = zipped(tmp_path, named("a", without(shapefile_parts(tmp_path, "EPSG:25832"), ".prj")))
    with pytest.raises(CrsNeeded, match=r"\.prj"):
        read(path)
    assert_t_junction(read(path, crs="EPSG:25832"))


def test_a_small_drawing_is_not_taken_for_degrees(tmp_path):
    parts = shapefile_parts(tmp_path, shapes=[shapely.LineString([(0, 0), (80, 60)])], names=["A"])
    with pytest.raises(CrsNeeded):
        read(zipped(tmp_path, named("a", without(parts, ".prj"))))


def test_a_shapefile_needs_no_index_and_no_table(tmp_path):
    parts = shapefile_parts(tmp_path)
    assert_t_junction(read(zipped(tmp_path, named("a", without(parts, ".shx")))))
    assert noted(read(zipped(tmp_path, named("a", without(parts, ".dbf")))), "no .dbf")


@pytest.mark.parametrize(
    ("encoding", "code_page"),
    [("UTF-8", ""), ("CP1252", ""), ("CP1252", "ANSI 1252"), ("CP850", "850"), ("latin1", "88591")],
)
def test_a_shapefiles_names_in_any_encoding(tmp_path, encoding, code_page):
    parts = shapefile_parts(tmp_path, encoding=encoding) | {".cpg": code_page}
    assert_t_junction(read(zipped(tmp_path, named("a", parts))))


@pytest.mark.parametrize("suffix", [".shp", ".shx", ".dbf"])
def test_a_shapefile_that_is_cut_short_is_refused(tmp_path, suffix):
    parts = shapefile_parts(tmp_path)
    with pytest.raises(InputError, match="cut short"):
        read(zipped(tmp_path, named("a", parts | {suffix: parts[suffix][:-8]})))


@pytest.mark.parametrize("name", ["streets.shp", "streets.gpkg"])
def test_heights_parts_and_null_geometry(tmp_path, name):
    raised = [[(*point, 300 + 50 * n) for n, point in enumerate(line)] for line in (MAIN, SIDE)]
    shapes = [shapely.MultiLineString([raised[0][:2], raised[0][1:]]), None]
    shapes.append(shapely.MultiLineString(raised[1:]))
    names = ["Königstraße", "Planned Road", "Side Street"]
    options = {"shapes": shapes, "names": names, "geometry_type": "MultiLineString Z"}
    instance = read(write_layer(tmp_path / name, **options))
    assert_t_junction(instance)
    assert noted(instance, "no geometry: no. 2")


def test_the_only_layer_of_lines_is_taken(tmp_path):
    write_layer(tmp_path / "town.gpkg", layer="yards", **DOTS)
    assert_t_junction(read(write_layer(tmp_path / "town.gpkg", layer="a", geometry_type="Unknown")))
    files = named("yards", shapefile_parts(tmp_path, **DOTS)) | named(
        "a", shapefile_parts(tmp_path)
    )
    assert_t_junction(read(zipped(tmp_path, files)))


@pytest.mark.parametrize("kind", ["gpkg", "zip"])
def test_several_layers_of_lines_need_a_choice(tmp_path, kind):
    river = {"shapes": [shapely.LineString(SIDE)], "names": ["Brook"]}
    write_layer(tmp_path / "town.gpkg", layer="rivers", **river)
    path = write_layer(tmp_path / "town.gpkg", layer="roads")
    if kind == "zip":
        rivers = named("rivers", shapefile_parts(tmp_path, **river))
        path = zipped(tmp_path, rivers | named("roads", shapefile_parts(tmp_path)))
    for layer in (None, "railways"):
        with pytest.raises(LayerNeeded, match="--layer") as refusal:
            read(path, layer=layer)
        assert refusal.value.layers == ("rivers", "roads")
    assert_t_junction(read(path, layer="Roads"))


def test_a_geopackage_with_an_undefined_system_asks_for_one(tmp_path):
    path = write_layer(tmp_path / "town.gpkg", "EPSG:25832")
    with closing(sqlite3.connect(path, isolation_level=None)) as database:
        database.execute("UPDATE gpkg_geometry_columns SET srs_id = -1")
    with pytest.raises(CrsNeeded):
        read(path)
    assert_t_junction(read(path, crs="EPSG:25832"))


def test_files_with_no_streets_say_so(tmp_path):
    with pytest.raises(InputError, match="no layer of lines"):
        read(write_layer(tmp_path / "yards.gpkg", **DOTS))
    with pytest.raises(InputError, match="holds no map file"):
        read(zipped(tmp_path, {"roads.dbf": "table"}))
    with pytest.raises(InputError, match="zip is damaged"):
        read(save(tmp_path, "page.zip", "<html>Not found</html>"))

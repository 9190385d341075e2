"""File geodatabases, as folders and in zips."""

import pytest

from hgap.io import read
from hgap.io.maps import LayerNeeded
from hgap.model import InputError, limits
from hgap.workspace.uploads import keep_upload
from tests.maps import assert_t_junction, collection, feature, write_layer, zipped
from tests.support import CASES


def files_of(folder, prefix=""):
    return {prefix + path.name: path.read_bytes() for path in folder.iterdir()}


@pytest.fixture
def folder(tmp_path):
    return write_layer(tmp_path / "town.gdb", "EPSG:25832", layer="roads")


def test_a_folder_a_zip_or_loose_files(tmp_path, folder):
    before = files_of(folder)
    assert_t_junction(read(folder))
    assert files_of(folder) == before
    for prefix in ("", "town.gdb/", "Data\\TOWN.GDB\\", "town/"):
        assert_t_junction(read(zipped(tmp_path, files_of(folder, prefix))))
    assert_t_junction(keep_upload(before).read().instance)


def test_several_layers_need_a_choice(tmp_path, folder):
    write_layer(folder, layer="town", names=["Brook", "Elm Extension (North)"], append=True)
    path = zipped(tmp_path, files_of(folder, "town.gdb/"))
    with pytest.raises(LayerNeeded, match="roads, town"):
        read(path)
    assert_t_junction(read(path, layer="roads"))
    assert read(path, layer="town").streets[0].name == "Brook"


def test_coded_values_get_their_labels():
    (street,) = read(CASES / "maps" / "coded.gdb.zip").streets
    assert street.attributes == {"OBJECTID": "1", "Zone": "7", "Zone_label": "Old Town"}


def test_missing_parts_are_refused(tmp_path, folder):
    files, table = files_of(folder), "a00000009.gdbtable"
    for changed, cause in (
        (files | {table: files[table][:-9]}, "cut short"),
        ({name: data for name, data in files.items() if name != table}, "is missing"),
        (files | {f"{table}.cdf": b"x"}, "compressed"),
    ):
        with pytest.raises(InputError, match=cause):
            read(zipped(tmp_path, changed))


def test_gdal_sees_only_the_tables(tmp_path, folder, mock):
    other = collection(feature([(0, 0), (1, 1)]))
    virtual = f"<OGRVRTDataSource><SrcDataSource>{mock.url}</SrcDataSource></OGRVRTDataSource>"
    files = files_of(folder)
    assert_t_junction(read(zipped(tmp_path, files | {"a.vrt": virtual, "a.json": other})))
    with pytest.raises(InputError, match="is no table"):
        read(zipped(tmp_path, files | {"a00000001.gdbtable": virtual}))
    grid = f'EXTENSION["PROJ4","+nadgrids={mock.url}"]'.encode("utf-16-le")
    with pytest.raises(InputError, match="refers to other files"):
        read(zipped(tmp_path, files | {"a00000009.gdbtable": files["a00000009.gdbtable"] + grid}))
    assert not mock.asked


def test_too_many_features_are_refused(folder, monkeypatch):
    monkeypatch.setattr(limits, "STREETS", 1)
    with pytest.raises(InputError, match="the limit is 1"):
        read(folder)

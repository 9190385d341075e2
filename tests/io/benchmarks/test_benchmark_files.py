"""Every benchmark dialect, told apart by content."""

import runpy

import pytest

from hgap.io import read
from hgap.model import Fleet, InputError, Street
from tests.io.dialects import DIALECTS, LPR, VALENCIA
from tests.io.saving import read_text
from tests.support import DATA, needs_data, outside


@pytest.mark.parametrize("dialect", DIALECTS)
def test_one_network_in_every_dialect(tmp_path, dialect):
    instance = read_text(tmp_path, DIALECTS[dialect], "network.txt")
    assert instance.streets == (
        Street("0", "1", 13, 4),
        Street("1", "2", 17, 5),
        Street("2", "3", 19, 0, required=False),
    )
    assert (instance.depots, instance.capacity, instance.notes) == (("0",), 25, ())
    assert instance.fleet == Fleet()


def test_lpr_brings_arcs_service_costs_and_rules(tmp_path):
    instance = read_text(tmp_path, LPR)
    assert instance.streets == (
        Street("-1", "2", 8, 0, service_cost=14),
        Street("2", "3", 5, 30, service_cost=41, one_way=True),
        Street("3", "-1", 6, 0, required=False, one_way=True),
    )
    assert instance.fleet == Fleet(shift=28800, unload_cost=300, unload_at=("2", "3"))


def test_several_depots(tmp_path):
    text = VALENCIA.replace("DEPOSITO : 0", "DEPOSITOES : 3, 0")
    assert read_text(tmp_path, text).depots == ("3", "0")


@pytest.mark.parametrize("dialect", DIALECTS)
def test_a_file_cut_anywhere_is_never_misread_silently(tmp_path, dialect):
    text = DIALECTS[dialect]
    whole = read_text(tmp_path, text)
    for end in range(len(text)):
        try:
            instance = read_text(tmp_path, text[:end])
        except InputError:
            continue
        assert instance == whole or any("cut short" in note for note in instance.notes), text[:end]


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ("ARISTAS_REQ : 2", "ARISTAS_REQ : 3", "says 3 required streets, but the file lists 2"),
        ("NOREQ : 1", "NOREQ : 0", "says 0 streets that are not required, but the file lists 1"),
        ("coste 17", "coste x", 'line 12, the cost is "x"'),
        (" demanda 5", "", "Line 12 lists a required street with no demand"),
        ("coste 17", "coste -17", r"1-2 \(line 12\)"),
        ("DEPOSITO : 0", "DEPOSITO : 9", "Depot 9 is not a junction"),
        ("DEPOSITO : 0", "DEPOSITO : 0\nDEPOSITO : 1", "gives DEPOSITO again"),
        ("VERTICES : 4", "VERTICES : 9000000000", "9,000,000,000 junctions, and the limit"),
    ],
)
def test_a_refusal_names_the_cause(tmp_path, old, new, cause):
    with pytest.raises(InputError, match=cause):
        read_text(tmp_path, VALENCIA.replace(old, new))


@pytest.mark.slow
@needs_data
def test_the_public_files_read_as_the_outside_checker_reads_them():
    theirs = runpy.run_path(str(outside("check_plan.py")))["read_instance"]
    folders = ("carp", "mdcarp", "large", "mixed", "dialects")
    paths = [path for folder in folders for path in (DATA / folder).iterdir()]
    paths = [path for path in paths if not path.stem.endswith(("bare", "adjacency"))]
    assert len(paths) > 250
    for path in paths:
        ours, other = read(path), theirs(path)
        assert [
            (s.tail, s.head, s.cost, serving, s.demand, s.required, s.one_way)
            for s, serving in zip(ours.streets, ours.serve_costs, strict=True)
        ] == [tuple(vars(street).values()) for street in other.streets], path
        assert (list(ours.depots), list(ours.sites)) == (other.depots, other.sites)
        assert (ours.capacity, ours.fleet.unload_cost) == (other.capacity, other.unload_cost)
        assert (ours.fleet.shift or float("inf")) == other.shift
        assert all(note.startswith("No line break follows") for note in ours.notes)


def test_a_file_cut_inside_its_last_depot_is_noted(tmp_path):
    whole = VALENCIA.replace("DEPOSITO : 0", "DEPOSITOES : 0, 1").rstrip() + "\n"
    assert read_text(tmp_path, whole).notes == ()
    assert "may be cut short" in read_text(tmp_path, whole[:-4]).notes[0]

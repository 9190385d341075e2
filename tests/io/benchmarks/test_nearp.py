import pytest

import hgap
from hgap.io import read
from hgap.model import InputError
from tests.maps import noted, save
from tests.support import public

SQUARE = """Name:\t\tsquare
Optimal value:\t999
#Vehicles:\t1
Capacity:\t9
Depot Node:\t1
#Nodes:\t\t4
#Edges:\t\t3
#Arcs:\t\t2
#Required N:\t2
#Required E:\t1
#Required A:\t1

ReN.\tDEMAND\tS. COST
N4\t2\t100
N2\t1\t100

ReE.\tFrom N.\tTo N.\tT. COST\tDEMAND\tS. COST
E1\t1\t2\t5\t3\t100

EDGE\tFROM N.\tTO N.\tT. COST
NrE1\t3\t4\t7
NrE2\t4\t1\t11

ReA.\tFROM N.\tTO N.\tT. COST\tDEMAND\tS. COST
A1\t2\t3\t6\t3\t100

ARC\tFROM N.\tTO N.\tT. COST
NrA1\t3\t1\t20
"""


def read_text(folder, text):
    return read(save(folder, "square.dat", text))


@pytest.mark.parametrize("remark", ["", "Based on: a square\nEdge 3 is long"])
def test_streets_and_points_keep_the_order_of_the_file(tmp_path, remark):
    instance = read_text(tmp_path, SQUARE + remark)
    assert [
        (s.tail, s.head, s.cost, s.demand, s.required, s.one_way) for s in instance.streets
    ] == [
        ("1", "2", 5, 3, True, False),
        ("3", "4", 7, 0, False, False),
        ("4", "1", 11, 0, False, False),
        ("2", "3", 6, 3, True, True),
        ("3", "1", 20, 0, False, True),
    ]
    assert [(p.number, p.at, p.demand) for p in instance.points] == [(1, "4", 2), (2, "2", 1)]
    assert (instance.depots, instance.capacity, instance.notes) == (("1",), 9, ())
    assert instance.fleet == hgap.Fleet()


def test_service_costs_are_no_part_of_the_total(tmp_path):
    result = hgap.solve(read_text(tmp_path, SQUARE), hgap.Params(ni=5), threads=1)
    assert result.plan.cost == 5 + 6 + 7 + 11


def test_a_file_that_is_cut_anywhere_is_refused_or_noted(tmp_path):
    for end in range(1, len(SQUARE) - 2):
        with pytest.raises(InputError):
            read_text(tmp_path, SQUARE[:end])
    assert noted(read_text(tmp_path, SQUARE[:-2]), "may be cut short")


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("NrA1\t3\t1\t20\n", "", "says 2 one-way streets, but the file lists 1"),
        ("N2\t1\t100\n", "", "says 2 points, but the file lists 1"),
        ("N2\t", "N7\t", "line 15 is at junction 7, which no street touches"),
        ("\t5\t3\t100", "\t5\t3", "Line 18 is cut short"),
        ("Capacity:\t9\n", "", 'no line "Capacity:"'),
    ],
)
def test_refusals(tmp_path, old, new, message):
    with pytest.raises(InputError, match=message):
        read_text(tmp_path, SQUARE.replace(old, new))


def test_a_published_file():
    instance = read(public("nearp/BHW6.dat"))
    assert (len(instance.streets), len(instance.points), instance.notes) == (37 + 58, 15, ())

"""Spellings of street names."""

import pytest

from hgap.io.selection.names import Names
from hgap.model import Street


def meant(text, *names):
    index = Names([Street("A", "B", 1, name=name) for name in names])
    return [index.written[name] for group in index.readings(text)[:1] for name in group]


@pytest.mark.parametrize(
    ("typed", "name"),
    [
        ("ELM  ST.", "Elm Street"),
        ("Saint Mary’s Rd", "St. Marys Road"),
        ("North First Avenue", "N 1ST AVE"),
        ("Twenty-Third St", "23rd Street"),
        ("3 St", "03RD ST"),
        ("Main St N.W.", "Northwest Main Street"),
        ("North East Oak Pkwy", "NE Oak Parkway"),
        ("Hauptstr.", "Hauptstraße"),
        ("Muehl-Strasse", "Mühlstraße"),
        ("Av. de l Epee", "Avenue de l'Épée"),
        ("Bernard Ave", "Avenue Bernard"),
        ("Mc Arthur Blvd", "McArthur Boulevard"),
        ("Dr. King Jr. Dr", "Doctor King Junior Drive"),
        ("Mt Auburn", "Mount Auburn St"),
        ("Oak Hill", "Oak Hill Rd"),
        ("S Park", "South Park Ave"),
        ("Broadway St", "Broadway"),
        ("Main St", "N Main St"),
        ("Oak St", "Elm St / Oak St"),
        ("ТВЕРСКАЯ улица", "Тверская улица"),
    ],
)
def test_one_name_in_two_spellings(typed, name):
    assert meant(typed, name, "Other Rd") == [name.removeprefix("Elm St / ")]


@pytest.mark.parametrize(
    ("typed", "name"),
    [
        ("Elm Ct", "Elm St"),
        ("N Main St", "S Main St"),
        ("E St", "East St"),
        ("Avenue N", "Avenue S"),
        ("St John", "John St"),
        ("11th St", "1st St"),
        ("Elms St", "Elm St"),
        ("", "Elm St"),
    ],
)
def test_two_names_that_only_look_alike(typed, name):
    assert meant(typed, name) == []


def test_the_closest_spelling_wins_and_a_bare_name_may_be_several():
    assert meant("Green Way", "Greenway", "Green Way") == ["Green Way"]
    assert meant("Main St", "N Main St", "Main St") == ["Main St"]
    assert meant("Elm", "Elm St", "Elm Ct") == ["Elm St", "Elm Ct"]


def test_a_name_that_was_cut_short_is_suggested_in_full():
    index = Names([Street("A", "B", 1, name=n) for n in ("Manassas Ave", "Massachusetts Ave")])
    assert (index.readings("Mass Ave"), index.nearest("Mass Ave")) == ([], "Massachusetts Ave")

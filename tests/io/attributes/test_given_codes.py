"""Codes that close a street, usual meanings, and codes that are new in a file."""

import pickle

import pytest

from hgap.io.attributes.direction_codes import Way
from hgap.io.attributes.directions import DirectionsNeeded, read_directions
from hgap.io.attributes.records import Records
from hgap.model import InputError


def read(values, codes=None):
    records = Records("layer", [{"ONEWAY": v} for v in values], ["a row"] * len(values), ["ONEWAY"])
    return list(read_directions(records, "ONEWAY", [], codes, []).ways)


def question(values, codes=None):
    with pytest.raises(DirectionsNeeded) as caught:
        read(values, codes)
    return pickle.loads(pickle.dumps(caught.value))


def test_a_third_code_closes_streets_and_all_others_are_two_way():
    assert read(["F", "T", "X", "Q"], "F,T") == [Way.ALONG, Way.AGAINST, Way.BOTH, Way.BOTH]
    assert read(["F", "T", "X", "Q"], "F,T,X") == [Way.ALONG, Way.AGAINST, Way.CLOSED, Way.BOTH]


@pytest.mark.parametrize("codes", ["F", "F,T,F", "F,T,X,Q,Z"])
def test_codes_that_cannot_be_meant_are_refused(codes):
    with pytest.raises(InputError, match="FORWARD,BACKWARD"):
        read(["F"], codes)


def test_the_usual_meanings_are_suggested():
    assert question(["FT", "TF", "B", "N", "Q7", ""]).suggested == {
        "FT": Way.ALONG,
        "TF": Way.AGAINST,
        "B": Way.BOTH,
        "N": Way.CLOSED,
    }
    assert question(["F", "T", ""]).suggested == {"F": Way.ALONG, "T": Way.AGAINST}


def test_only_a_new_code_is_asked_about_and_earlier_answers_are_kept():
    codes = question(["P", "Q", "Z", ""]).codes_for({"P": Way.ALONG, "Q": Way.CLOSED})
    assert read(["p", "Q", "Z", ""], codes) == [Way.ALONG, Way.CLOSED, Way.BOTH, Way.BOTH]
    again = question(["P", "Z", "TF"], codes)
    assert again.new_values == ["TF"]
    assert again.suggested == {"P": Way.ALONG, "Z": Way.BOTH, "TF": Way.AGAINST}
    assert 'do not cover "TF"' in str(again).replace("'", '"')
    assert read(["Q", "TF"], again.codes_for(again.suggested)) == [Way.CLOSED, Way.AGAINST]


@pytest.mark.parametrize("value", ["1,5", "a|b", "|", 'say "x"', "two\nlines", ",", "→", "Прямо"])
def test_any_value_can_be_answered(value):
    codes = question([value, "Q"]).codes_for({value: Way.AGAINST})
    assert read([value, "Q"], codes) == [Way.AGAINST, Way.BOTH]

from decimal import Decimal
from math import ceil

from hypothesis import given, settings
from hypothesis import strategies as st

from hgap.solver.encoding.scaling import Scale

TYPED = st.integers(0, 9).flatmap(lambda places: st.decimals(0, 10**6, places=places))
AMOUNTS = st.lists(TYPED.map(float) | st.floats(0, 1e15), max_size=8)


@settings(max_examples=300, derandomize=True, deadline=None)
@given(AMOUNTS, st.sampled_from([0, 2, 6, 99]))
def test_many_amounts_are_scaled_as_each_would_be_alone(amounts, places):
    amounts += [amount * 3 for amount in amounts[:2]]
    scale = Scale(amounts, exact_places=places)
    typed = [Decimal(f"{amount:.15g}") for amount in amounts]
    assert scale.amounts(amounts).tolist() == [ceil(one.scaleb(scale.places)) for one in typed]


def test_it_has_the_places_that_were_typed():
    columns = [3, 40], [0.1 + 0.2, 7], [1.25, 0.5], [0.0000001, 2]
    assert [Scale(column, exact_places=99).places for column in columns] == [0, 1, 2, 7]

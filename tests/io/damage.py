"""Runs of seeded damage, whose outcomes are counted so that refusing everything cannot pass."""

import json

from hypothesis import given, settings
from hypothesis import strategies as st

BOTH = {True, False}
"""Some damage is harmless, and some is not."""


def outcomes(attempt, strategy, examples=40):
    """What `attempt` gives for the strategy's values: True for a file that opened, else False."""
    seen = set()

    @settings(max_examples=examples, derandomize=True, database=None, deadline=None)
    @given(strategy)
    def run(value):
        seen.add(attempt(value))

    run()
    return seen


@st.composite
def with_one_value_replaced(draw, text, values):
    """A JSON text in which any one value, however deep, is another."""

    def slots(node):
        for key in node if isinstance(node, dict) else range(len(node)):
            yield node, key
            if isinstance(node[key], dict | list):
                yield from slots(node[key])

    document = json.loads(text)
    everywhere = list(slots(document))
    node, key = everywhere[draw(st.integers(0, len(everywhere) - 1))]
    node[key] = draw(values)
    return json.dumps(document)

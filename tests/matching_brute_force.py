"""Set the search beside brute force."""

import hgap
from hgap.model import NoPlanError
from hgap.model.plan import objective_value
from tests.rich_oracle import best_objective_value

BRIEF = hgap.Params(ni=200)


def outcome(instance, seed, params=BRIEF):
    """Whether the case has a plan. A break within a deadhead may do better than is promised."""
    best = promised = best_objective_value(instance)
    if best and instance.fleet.breaks:
        promised = best_objective_value(instance, rests_in_deadhead=False)
    found, proved = None, False
    try:
        found = objective_value(hgap.solve(instance, params, threads=1).plan)
    except NoPlanError as refusal:
        proved = refusal.proved
    if found is None:
        assert not (best if proved else promised), seed
        return False
    assert best, seed
    found = tuple(round(value, 3) for value in found[: len(best)])
    least, most = (tuple(round(value, 3) for value in each) for each in (best, promised or found))
    assert least <= found <= most, seed
    return True

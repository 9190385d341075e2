"""A solution with its score."""

from typing import NamedTuple

from hgap.solver.kernels.problem import Visits


class Score(NamedTuple):
    """Orders solutions, best first. What the objective does not count is 0 or empty."""

    violation: int = 0
    """By how much it breaks the rules. A valid plan has 0."""
    losses: tuple[int, ...] = ()
    """The worth that it serves, negated: of each rank, or within a stage of what is at stake."""
    vehicles: int = 0
    """The routes on its busiest day."""
    finishes: tuple[int, ...] = ()
    """When each priority is done."""
    makespan: int = 0
    """The longest route's duration, or within a stage the last finish of its targets."""
    cost: int = 0
    """With the penalties of soft constraints."""


class Individual(NamedTuple):
    score: Score
    solution: Visits


def fittest(*individuals: Individual) -> Individual:
    return min(individuals, key=lambda individual: individual.score)

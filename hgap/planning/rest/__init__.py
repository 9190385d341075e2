"""Plan the rest of a shift, from where the vehicles are.

What is left becomes an ordinary instance with the same street numbers, for the one solver.
"""

from hgap.planning.rest.deriving import replan_of
from hgap.planning.rest.replan import Replan
from hgap.planning.rest.solving import solve_rest

__all__ = ["Replan", "replan_of", "solve_rest"]

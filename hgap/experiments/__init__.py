"""Many runs, on one machine or a cluster."""

from hgap.experiments.race import solve_on_cluster

__all__ = ["solve_on_cluster"]

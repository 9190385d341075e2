"""Many runs, on one machine or a cluster."""

from hgap.experiments.cluster_solve import solve_on_cluster

__all__ = ["solve_on_cluster"]

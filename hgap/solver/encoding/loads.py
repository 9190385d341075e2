"""Demands and capacities in integers.

The kernels' first load is whichever fills a vehicle soonest. The others that have a limit are
scaled to its size, so that one penalty serves for all.
"""

import math
import sys
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from hgap.jit.arrays import UNLIMITED, Ints
from hgap.model import Instance, VehicleType
from hgap.solver.encoding.scaling import Scale
from hgap.text.numbers import tidy


class Loads(NamedTuple):
    """A column for each load that matters, and at least one."""

    demands: Ints
    """[task, load]"""
    capacities: Ints
    """[vehicle, load]"""
    held: Ints
    """[vehicle, load]: what it sets off with."""


class _Load(NamedTuple):
    demands: Ints
    """Of the tasks, and then what each vehicle holds."""
    capacities: Ints


def has_several_limits(instance: Instance) -> bool:
    """Whether more than one load can fill a vehicle."""
    if not instance.demand_names:
        return False
    limits = zip(*map(instance.limits_of, instance.available_types), strict=True)
    has_demand = (True, *(name in instance.demand_names for name in instance.load_names))
    return (
        sum(has and min(each) < math.inf for has, each in zip(has_demand, limits, strict=False)) > 1
    )


def loads_of(
    instance: Instance,
    demands: Sequence[Sequence[float]],
    types: Sequence[VehicleType],
    *,
    is_free: bool,
) -> Loads:
    """`demands` has a row for each load. Vehicles that are `is_free` have no limits.

    With nowhere to unload, what a vehicle holds is just room that it lacks.
    """
    limits = zip(*map(instance.limits_of, types), strict=True)
    held = zip(*((one.load, *one.loads) for one in map(instance.departure, types)), strict=True)
    columns = []
    for taken, each, its in zip(demands, limits, held, strict=True):
        room = [math.inf] * len(types) if is_free else list(each)
        if not instance.sites:
            room = [
                tidy(most - load) if load else most for most, load in zip(room, its, strict=True)
            ]
        columns.append(_whole([*taken, *(its if instance.sites else [0] * len(types))], room))
    is_loaded = np.any([column.demands > 0 for column in columns], axis=0)
    limited = [c for c in columns if c.demands.any() and c.capacities.min() < UNLIMITED]
    first, *further = sorted(limited, key=_fills, reverse=True) or columns[:1]
    # The kernels ask the first load whether there is anything to unload.
    if is_unseen := int(np.count_nonzero(is_loaded & (first.demands == 0))):
        amounts, capacities = _times(first, 4 * is_unseen)
        first = _Load(np.maximum(amounts, is_loaded), np.minimum(capacities + is_unseen, UNLIMITED))
    columns = [first, *further]
    largest = max(int(column.demands.sum()) for column in columns)
    columns = [_times(c, max(1, largest // max(1, int(c.demands.sum())))) for c in columns]
    amounts, capacities = (np.column_stack(arrays) for arrays in zip(*columns, strict=True))
    return Loads(amounts[: -len(types)], capacities, amounts[-len(types) :])


def _whole(demands: Sequence[float], limits: Sequence[float]) -> _Load:
    scale = Scale([*demands, *demands], exact_places=sys.maxsize)
    capacities = np.array([scale.limit(None if limit == math.inf else limit) for limit in limits])
    amounts = scale.amounts(demands)
    # Rounding must not make a street that fits a vehicle too heavy for it.
    most = np.where(np.less_equal(demands, max(limits)), capacities.max(), UNLIMITED)
    return _Load(np.minimum(amounts, most), capacities)


def _fills(load: _Load) -> float:
    """How many of the largest vehicles it fills."""
    return float(load.demands.sum() / (load.capacities.max() + 1))


def _times(load: _Load, factor: int) -> _Load:
    capacities = [min(UNLIMITED, capacity * factor) for capacity in load.capacities.tolist()]
    return _Load(load.demands * factor, np.array(capacities, np.int64))

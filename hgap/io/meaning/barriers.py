"""Which of OpenStreetMap's barriers stop a vehicle."""

from hgap.io.meaning.osm_tags import VEHICLE_KEYS, Tags, shuts, values_of

_LET_THROUGH = {"yes", "designated", "permissive", "destination", "delivery", "customers", "permit"}
_PASSABLE = {
    *("no", "none", "entrance", "cattle_grid", "toll_booth", "border_control", "checkpoint"),
    *("height_restrictor", "arch", "sally_port", "bump_gate", "coupure", "kerb"),
}


def stops_vehicles(tags: Tags) -> bool:
    """Access tags decide. Without them, a barrier stops all unless it is made to be passed."""
    if values_of(tags, *VEHICLE_KEYS) & _LET_THROUGH:
        return False
    if shuts(tags, *VEHICLE_KEYS) or "yes" in values_of(tags, "locked"):
        return True
    kinds = values_of(tags, "barrier")
    return not kinds <= _PASSABLE or ("kerb" in kinds and "raised" in values_of(tags, "kerb"))

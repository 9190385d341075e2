"""Which of OpenStreetMap's barriers stop a vehicle."""

from hgap.io.meaning.osm_tags import ADMITTED, VEHICLE_KEYS, Tags, shuts, values_of

_PASSABLE = {
    *("no", "none", "entrance", "cattle_grid", "toll_booth", "border_control", "checkpoint"),
    *("height_restrictor", "arch", "sally_port", "bump_gate", "coupure", "kerb"),
}


def stops_vehicles(tags: Tags) -> bool:
    """Access tags decide. Without them, a barrier stops all unless it is made to be passed."""
    if values_of(tags, *VEHICLE_KEYS) & ADMITTED:
        return False
    if shuts(tags, *VEHICLE_KEYS) or "yes" in values_of(tags, "locked"):
        return True
    kinds = values_of(tags, "barrier")
    return not kinds <= _PASSABLE or ("kerb" in kinds and "raised" in values_of(tags, "kerb"))

"""The fields for the time at each stop, and for the kerb that is a vehicle's own."""

from functools import partial

import streamlit as st

from hgap.editing.typed_times import service_time_as_typed, typed_service_time
from hgap.model import Instance
from hgap.model.caching import per_network
from hgap.model.fleet.setting import Setting
from hgap.model.stops import counts_stops
from hgap.plotting.labels import has_passes
from hgap.ui.fleet.job import change_setting, offers_job_rules
from hgap.ui.fleet.loads import offers_waste_rules
from hgap.ui.widgets import synced
from hgap.workspace.workspace import Workspace


def matters_at_kerbs(setting: Setting, instance: Instance) -> bool:
    """Whether a setting for stops and kerbs gets a field before it is set."""
    fleet = instance.fleet
    if offers_waste_rules(instance):
        return True
    if setting.name == "one_side":
        return _has_work_by_kerb(instance)
    has_sides = offers_job_rules(instance) and (fleet.both_sides or has_passes(instance))
    return setting.name == "drive_on" and bool(fleet.one_side or has_sides)


@per_network
def _has_work_by_kerb(instance: Instance) -> bool:
    return any(street.demand_left or street.demand_right for street in instance.streets)


def stop_time_field(workspace: Workspace, setting: Setting) -> None:
    instance = workspace.instance

    def change(text: str) -> None:
        change_setting(workspace, "stop_time", typed_service_time(workspace.instance, text))

    if not counts_stops(instance):
        st.caption("Upload the addresses or bins on the **Network** page.")
    if not (instance.timed or instance.fleet.stop_time):
        if instance.length_unit:
            st.caption("With a driving speed, each stop can take time.")
        return
    synced(
        st.text_input,
        setting.label,
        service_time_as_typed(instance, instance.fleet.stop_time),
        change,
        key="stop-time",
        placeholder="Such as 20 s",
        help=setting.explanation,
    )


def side_field(workspace: Workspace, setting: Setting) -> None:
    synced(
        st.segmented_control,
        setting.label,
        workspace.instance.fleet.drive_on,
        partial(change_setting, workspace, "drive_on"),
        key="drive-on",
        options=sorted(setting.choices),
        format_func=str.capitalize,
        required=True,
        help=setting.explanation,
    )

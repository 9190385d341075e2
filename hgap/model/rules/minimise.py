"""What a plan's cost is: distance, time or money."""

from __future__ import annotations

from typing import TYPE_CHECKING

from hgap.errors import InputError
from hgap.model.rules.rule import Rule, Setting

if TYPE_CHECKING:
    from hgap.model.instance import Instance


class Minimise(Rule):
    settings = (
        Setting(
            "minimise",
            "measure",
            noun="what is minimised",
            flag_help="what the cost is (default: time with speeds, and otherwise distance)",
            label="Minimise",
            explanation="Time is that of driving, serving and unloading, and needs speeds. Money "
            "needs rates, and counts waiting too. The objective comes first, and this second.",
            choices=("distance", "time", "money"),
            project_format=4,
        ),
    )

    def summary(self, instance: Instance) -> str:
        return f"least {instance.fleet.minimise}" if instance.fleet.minimise else ""

    def require_costable(self, instance: Instance) -> None:
        if instance.minimised == "time" and not instance.timed:
            raise InputError(
                "Minimising time needs a driving speed (--drive-speed on the command line)."
            )
        if instance.minimised == "money" and not instance.has_rates:
            raise InputError(
                "Minimising money needs a rate above 0 (--cost-per-km, --cost-per-hour or "
                "--cost-per-day on the command line, or those columns in the fleet table)."
            )

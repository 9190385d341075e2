"""The networks that come with the product."""

from functools import cache
from pathlib import Path
from typing import NamedTuple

from hgap.io import read_project
from hgap.model import Instance, Project

_PACKAGE = Path(__file__).resolve().parents[1]
HOME = _PACKAGE if (_PACKAGE / "sample_instances").is_dir() else _PACKAGE.parent
"""Holds the samples and `app.py`: the package itself in a wheel, and its parent in a checkout."""
FOLDER = HOME / "sample_instances"
TEMPLATE = FOLDER / "template.csv"


class SampleNetwork(NamedTuple):
    """A network that can be solved as it is."""

    title: str
    description: str
    path: Path


SAMPLES = (
    SampleNetwork(
        "Central Helsinki",
        "Real streets, many of them one-way, from OpenStreetMap. Two depots.",
        FOLDER / "helsinki.json",
    ),
    SampleNetwork(
        "Helsinki with fleet rules",
        "The same streets in 45-minute shifts: six gritters, a refill site, a cost on U-turns.",
        FOLDER / "helsinki-fleet.json",
    ),
    SampleNetwork(
        "Helsinki in winter",
        "Gritters salt every lane from 05:00, and the main roads hourly, with refills and a break.",
        FOLDER / "helsinki-winter.json",
    ),
    SampleNetwork(
        "Waste in Three Bridges",
        "A side-loader's week in a made-up town: 1,953 households, a school at 06:30, and a tip.",
        FOLDER / "three-bridges-households.json",
    ),
    SampleNetwork(
        "Three Bridges with a mixed fleet",
        "A made-up town with a tip, a school street's hours, and lanes that only small trucks fit.",
        FOLDER / "three-bridges-waste.json",
    ),
    SampleNetwork(
        "A week in Three Bridges",
        "A made-up town from Monday to Friday: every street once, and the main ones twice.",
        FOLDER / "three-bridges-week.json",
    ),
    SampleNetwork(
        "Millbrook",
        "A made-up village, small enough to check by eye. One depot.",
        FOLDER / "millbrook.json",
    ),
    SampleNetwork(
        "Gridley",
        "A made-up grid with parks and a pair of one-way streets. Two depots.",
        FOLDER / "gridley.json",
    ),
    SampleNetwork(
        "Three Bridges",
        "A made-up town on both banks of a river. Three depots.",
        FOLDER / "three-bridges.json",
    ),
    SampleNetwork(
        "Ringford",
        "A made-up town with a ring road and estates full of dead ends. Four depots.",
        FOLDER / "ringford.json",
    ),
)


def load_sample(title: str) -> Instance:
    """The sample with this title. An instance never changes, so all callers share one."""
    return _project(title).instance


def time_limit_of(title: str) -> float | None:
    """The limit that a sample brings, so that it is solved while its user looks on."""
    is_known = any(sample.title == title for sample in SAMPLES)
    return _project(title).settings.time_limit if is_known else None


@cache
def _project(title: str) -> Project:
    return read_project({sample.title: sample.path for sample in SAMPLES}[title])

"""The words of each trade. They change no plan and no column."""

from typing import NamedTuple


class Words(NamedTuple):
    """All in lower case."""

    serve: str = "serve"
    serving: str = "serving"
    served: str = "served"
    load: str = "load"
    """What a vehicle carries."""
    unload: str = "unload"
    unloading: str = "unloading"
    """One call at a site. Its plural ends in s."""
    site: str = "unloading site"
    is_spread: bool = False
    """A vehicle leaves full and is refilled, and so its load is what it has spread."""
    counts_lanes: bool = False
    """Work is measured in lane-km or lane-miles."""
    visit: str = "visit"
    """What is done at a point, before its name."""


_REFILLING = "refill", "refill", "refill site", True, True
_TIPPING = "tip", "tip", "tipping site"
JOBS = {
    "plough": Words("plough", "ploughing", "ploughed", "salt", *_REFILLING),
    "salt": Words("salt", "salting", "salted", "salt", *_REFILLING),
    "sweep": Words("sweep", "sweeping", "swept", "sweepings", *_TIPPING),
    "collect": Words(
        "collect", "collecting", "collected", "waste", *_TIPPING, visit="collect from"
    ),
    "inspect": Words("inspect", "inspecting", "inspected", visit="inspect"),
}
SPELLINGS = {"plow": "plough"}


def words_of(job: str | None, *, american: bool = False) -> Words:
    """With no job, the general words. Those who measure in miles plow, and dump what they carry."""
    words = JOBS[job] if job else Words()
    if american and job == "plough":
        return words._replace(serve="plow", serving="plowing", served="plowed")
    if american and words.unload == "tip":
        return words._replace(unload="dump", unloading="dump", site="dump site")
    return words

"""Signs that a download holds only part of a server's layer."""

from typing import Any

from hgap.model import InputError
from hgap.text.phrases import count_text

_USUAL_CAPS = (1000, 2000)
_WHOLE_LAYER = "Download the whole layer with the portal's export button, or load it into a GIS"


def require_whole(document: dict[str, Any], count: int) -> None:
    """Refuse a page of `count` features of which the server says that there are more."""
    holds = f"The file holds only {count_text(count, 'feature')}"
    if any(
        isinstance(part, dict) and str(part.get("exceededTransferLimit")).lower() in ("true", "1")
        for part in (document, document.get("properties"), document.get("metadata"))
    ):
        raise InputError(
            f"{holds}, and the server said that more features follow (exceededTransferLimit). "
            f"{_WHOLE_LAYER}, which fetches every page (resultOffset), and export it from there."
        )
    advice = f"{_WHOLE_LAYER}, which fetches every page, and export it from there."
    stated = (str(document.get(key)) for key in ("numberMatched", "totalFeatures"))
    total = max((int(text) for text in stated if text.isdecimal() and len(text) < 20), default=None)
    if total is not None and total > count:
        raise InputError(f"{holds} of the {total:,} that the server has. {advice}")
    # Some servers link to a next page even after the last feature.
    if total is None and _links_to_other_pages(document):
        raise InputError(f"{holds}, and links to another page with more features. {advice}")


def cap_notes(count: int) -> tuple[str, ...]:
    """A warning where a layer ends just where servers stop."""
    if count not in _USUAL_CAPS:
        return ()
    return (
        f"The layer has exactly {count:,} features, which is where many servers cut a download "
        "short. Check that none is missing.",
    )


def _links_to_other_pages(document: dict[str, Any]) -> bool:
    links = document.get("links")
    if isinstance(links, list):
        links = {str(link.get("rel")): True for link in links if isinstance(link, dict)}
    return any(
        isinstance(part, dict) and part.get(key)
        for part in (document, links)
        for key in ("next", "prev", "previous")
    )

"""Where the base map's tiles come from, as the operator has set it."""

import os
import re
from typing import NamedTuple
from urllib.parse import urlsplit

from hgap.model import InputError

COPYRIGHT_URL = "https://www.openstreetmap.org/copyright"
_URL = "https://tile.openstreetmap.org/{z}/{x}/{y}.png"
_CREDIT = "© OpenStreetMap contributors"


class TileServer(NamedTuple):
    url: str
    host: str
    credit: str
    credit_url: str


def tile_server() -> TileServer:
    """A wrong setting is refused: to fall back would show the area to a server not chosen."""
    url = _setting("HGAP_TILE_URL", _URL)
    if not _host(url) or set(re.findall(r"\{[^}]*\}", url)) != {"{z}", "{x}", "{y}"}:
        raise InputError(
            "HGAP_TILE_URL must be a web address with {z}, {x} and {y} and no other placeholder, "
            f"like {_URL}."
        )
    credit_url = _setting("HGAP_TILE_CREDIT_URL", COPYRIGHT_URL)
    if not _host(credit_url):
        raise InputError(f"HGAP_TILE_CREDIT_URL must be a web address, like {COPYRIGHT_URL}.")
    return TileServer(url, _host(url), _setting("HGAP_TILE_CREDIT", _CREDIT), credit_url)


def _setting(name: str, default: str) -> str:
    return os.getenv(name, "").strip() or default


def _host(url: str) -> str:
    """Empty unless this is an http or https address."""
    try:
        parts = urlsplit(url)
        return (parts.hostname or "") if parts.scheme in ("http", "https") else ""
    except ValueError:
        return ""

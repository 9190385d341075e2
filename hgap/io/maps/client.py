"""Requests by the usage policies of OpenStreetMap's servers. Nothing else reaches the network."""

import json
import os
import time
from collections.abc import Callable
from contextlib import suppress
from email.utils import mktime_tz, parsedate_tz
from importlib import metadata
from typing import Any, NamedTuple, TypeVar
from urllib.parse import urlencode, urlsplit

import requests

from hgap.io.maps import cache, failures, pacing
from hgap.model import InputError

PAUSE = 1.0
"""In seconds, like the others. Nominatim allows one request a second."""
PAUSE_WHEN_LIMITED = 30.0
"""What Overpass's operators ask for after status 429."""
LONGEST_WAIT = 30.0
CONNECT_TIME = 15.0
_LONGEST_PAUSE = 3600.0
_ERROR_PAGE_BYTES = 20_000

T = TypeVar("T")


class Service(NamedTuple):
    """A kind of server, and how it is asked."""

    name: str
    variable: str
    """The environment variable that names another server."""
    public_url: str
    path: str
    method: str
    patience: float
    """The seconds that it may be silent. A whole answer may take three times as long."""
    most_bytes: int


class _Answer(NamedTuple):
    status: int
    body: bytes
    retry_after: float | None


def ask(service: Service, fields: dict[str, str], read: Callable[[Any], T]) -> T:
    """What `read` makes of the server's JSON. An answer that it refuses is not cached."""
    url, server = _address(service)
    key = f"{url} {urlencode(fields, errors='replace')}"
    if not (body := cache.load(key)):
        with pacing.turn(url) as pause:
            # Whoever had the turn before may have asked the same.
            if not (body := cache.load(key)):
                body = _download(service, url, fields, server, pause)
                result = read(_parse(body, server))
                cache.store(key, body)
                return result
    return read(_parse(body, server))


def user_agent() -> str:
    """The product and its version, and the operator's contact if there is one."""
    try:
        version = metadata.version("hgap")
    except metadata.PackageNotFoundError:
        version = "unknown"
    contact = os.getenv("HGAP_CONTACT", "").strip()
    if not (contact.isascii() and contact.isprintable()):
        raise InputError("HGAP_CONTACT must be one line of ASCII, such as an e-mail address.")
    return f"HGAP/{version} (street route planner{f'; {contact}' if contact else ''})"


def _address(service: Service) -> tuple[str, failures.Server]:
    with suppress(ValueError):
        parts = urlsplit(os.getenv(service.variable, "").strip() or service.public_url)
        if parts.scheme in ("http", "https") and parts.hostname and parts.port != 0:
            path = parts.path.rstrip("/").removesuffix(service.path) + service.path
            # Messages reach every user, so they leave out the address's password or key.
            host = parts.netloc.rpartition("@")[2]
            server = failures.Server(f"The {service.name} server at {host}", service.variable)
            return parts._replace(path=path).geturl(), server
    raise InputError(
        f"{service.variable} is no web address. Set it to one like {service.public_url}, "
        "or unset it."
    )


def _download(
    service: Service, url: str, fields: dict[str, str], server: failures.Server, pause: pacing.Pause
) -> bytes:
    """Ask, and ask once more if the server names a time for that which is near."""
    for _ in range(2):
        if (wait := pause.seconds_left()) > LONGEST_WAIT:
            raise failures.still_paused(server, wait)
        time.sleep(wait)
        try:
            answer = _request(service, url, fields, server)
        except (OSError, ValueError) as error:
            if isinstance(error, InputError):
                raise
            raise failures.of_connection(server, error, service.patience) from None
        finally:
            pause.begin(PAUSE)
        if answer.status == 200:
            return answer.body
        if answer.retry_after is None:
            if answer.status == 429:
                pause.begin(PAUSE_WHEN_LIMITED)
            break
        pause.begin(min(max(answer.retry_after, PAUSE), _LONGEST_PAUSE))
        if answer.retry_after > LONGEST_WAIT:
            break
    wait = max(answer.retry_after or 0, pause.seconds_left())
    raise failures.of_status(server, answer.status, answer.body, wait)


def _request(
    service: Service, url: str, fields: dict[str, str], server: failures.Server
) -> _Answer:
    deadline = time.monotonic() + 3 * service.patience
    with requests.request(
        service.method,
        url,
        params=fields if service.method == "GET" else None,
        data=fields if service.method == "POST" else None,
        headers={"User-Agent": user_agent(), "Accept-Language": "en"},
        timeout=(CONNECT_TIME, service.patience),
        stream=True,
    ) as response:
        status = response.status_code
        if response.request.method != service.method:
            raise failures.moved(server, urlsplit(response.url).hostname)
        if status != 200:
            page = b""
            with suppress(requests.RequestException):
                page = next(response.iter_content(_ERROR_PAGE_BYTES), b"")
            temporary = status == 429 or status >= 500
            return _Answer(status, page, _retry_after(response) if temporary else None)
        body = bytearray()
        for chunk in response.iter_content(1 << 14):
            body += chunk
            if len(body) > service.most_bytes:
                raise failures.too_large(server, service.most_bytes)
            if time.monotonic() > deadline:
                raise failures.timed_out(server, 3 * service.patience)
        return _Answer(status, bytes(body), None)


def _retry_after(response: requests.Response) -> float | None:
    """The header gives seconds or a date."""
    text = response.headers.get("Retry-After", "").strip()
    with suppress(ValueError, OverflowError):
        if text.isdecimal():
            return float(int(text))
        if date := parsedate_tz(text):
            return max(0, mktime_tz(date) - time.time())
    return None


def _parse(body: bytes, server: failures.Server) -> Any:
    try:
        return json.loads(body)
    except (ValueError, RecursionError):
        raise failures.not_json(server, body) from None

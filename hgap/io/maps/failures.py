"""The true cause of a failed request, in words."""

import errno
import math
import socket
import ssl
from collections.abc import Iterator
from typing import NamedTuple

import requests

from hgap.io.maps.osm_xml import page_report
from hgap.model import InputError
from hgap.text.phrases import count_text

_LATER = "Try again later"
_SMALLER = "Try again later or with a smaller area"


class Server(NamedTuple):
    """A server as messages name it, and the environment variable that sets it."""

    title: str
    variable: str

    def failure(self, cause: str, remedy: str) -> InputError:
        return InputError(
            f"{self.title} {cause}. {remedy}, or export the area from openstreetmap.org and open "
            "the .osm file."
        )


def of_status(server: Server, status: int, page: bytes, wait: float) -> InputError:
    """An answer other than 200. `wait` is the seconds for which the server is to be left alone."""
    later = f"Try again in {_duration(wait)}" if wait > 5 else _LATER
    if status in (403, 406):
        cause = "refused this client, which it blocks or does not accept"
        remedy = (
            "Waiting will not help. Give your e-mail address in HGAP_CONTACT, name another server "
            f"in {server.variable}"
        )
    elif status == 401:
        cause, remedy = "wants a log-in or a key", f"Check {server.variable}"
    elif status == 407:
        cause, remedy = "lies behind a proxy that wants a log-in", "Check the proxy's settings"
    elif status in (404, 405, 410):
        cause, remedy = "has no such service at that address", f"Check {server.variable}"
    elif status == 408:
        cause, remedy = "timed out waiting for the request", later
    elif status == 429:
        cause, remedy = "is busy, and has had too many requests from this address", later
    elif status == 503:
        cause, remedy = "is busy or down for maintenance", later
    elif status == 504:
        cause, remedy = "is too busy, and the request timed out", f"{later} or with a smaller area"
    elif status >= 500:
        cause, remedy = "has a fault of its own", later
    elif status >= 400:
        cause, remedy = "rejected the request as invalid", f"Check the place and {server.variable}"
    else:
        cause, remedy = "sent no data", f"Check {server.variable}"
    report = page_report(page)
    return server.failure(f"{cause} (HTTP {status}{f': {report}' if report else ''})", remedy)


def of_connection(server: Server, error: BaseException, patience: float) -> InputError:
    """A request that got no whole answer."""
    chain = list(_causes(error))

    def has(*kinds: type) -> bool:
        return any(isinstance(cause, kinds) for cause in chain)

    check = f"Check the connection and {server.variable}"
    if has(requests.exceptions.ProxyError, requests.exceptions.InvalidProxyURL):
        cause = "cannot be reached: the proxy is down or does not let the request through"
        return server.failure(cause, "Check HTTPS_PROXY and HTTP_PROXY")
    if has(ssl.SSLCertVerificationError):
        remedy = "Check this computer's date, name your network's certificate in REQUESTS_CA_BUNDLE"
        return server.failure("showed a TLS certificate that cannot be trusted", remedy)
    if has(requests.exceptions.SSLError, ssl.SSLError):
        return server.failure("could not keep up a secure (TLS) connection", check)
    if has(socket.gaierror):
        cause = "cannot be found: DNS does not know its name, or there is no network"
        return server.failure(cause, check)
    if has(requests.ConnectTimeout):
        cause = "timed out before it took the connection: it is down, or a firewall is in the way"
        return server.failure(cause, _LATER)
    if has(requests.Timeout, TimeoutError):
        return timed_out(server, patience)
    if has(ConnectionRefusedError):
        cause = "refused the connection: it is down, or there is no network access to it from here"
        return server.failure(f"cannot be reached, and {cause}", check)
    if any(getattr(c, "errno", None) in (errno.ENETUNREACH, errno.EHOSTUNREACH) for c in chain):
        return server.failure("cannot be reached: there is no network route to it", check)
    if has(requests.TooManyRedirects):
        return server.failure("redirects the request in a circle", f"Check {server.variable}")
    if has(ConnectionError, requests.exceptions.ChunkedEncodingError):
        return server.failure("broke off the connection before its answer was whole", _SMALLER)
    if has(requests.exceptions.ContentDecodingError):
        return server.failure("sent a damaged answer", _LATER)
    return server.failure(f"could not be asked ({type(chain[-1]).__name__})", check)


def timed_out(server: Server, seconds: float) -> InputError:
    return server.failure(f"was reached, but timed out after {_duration(seconds)}", _SMALLER)


def still_paused(server: Server, seconds: float) -> InputError:
    return server.failure(
        "is busy, and has asked for a pause", f"Try again in {_duration(seconds)}"
    )


def moved(server: Server, host: str | None) -> InputError:
    cause = f"redirects to another address, at {host}, which loses the query"
    return server.failure(cause, f"Put the new address in {server.variable}")


def too_large(server: Server, most_bytes: int) -> InputError:
    cause = f"sent more than the limit of {most_bytes / 1e6:g} MB"
    return server.failure(cause, "Fetch a smaller area")


def not_json(server: Server, body: bytes) -> InputError:
    if body.lstrip()[:1] in (b"{", b"["):
        return server.failure("sent JSON that is cut short or damaged", _SMALLER)
    report = page_report(body)
    return server.failure(
        f"sent something other than JSON{f' ({report})' if report else ''}",
        f"Check {server.variable} and whether this network wants you to sign in",
    )


def _causes(error: BaseException | None) -> Iterator[BaseException]:
    while error:
        yield error
        error = error.__cause__ or error.__context__


def _duration(seconds: float) -> str:
    if seconds < 120:
        return count_text(math.ceil(seconds), "second")
    return count_text(math.ceil(seconds / 60), "minute")

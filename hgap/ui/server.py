"""What the server does beside the dashboard: it answers drivers' links, and saves at its end.

Links are plain pages. They open no session and read no cookie. One can read its stored page and
its status, and if it reports, write which of its own lines are done.
"""

import gzip
import threading
import time
import webbrowser
from collections.abc import AsyncIterator
from contextlib import ExitStack, asynccontextmanager
from functools import cache
from pathlib import Path

import streamlit as st
from starlette.concurrency import run_in_threadpool
from starlette.requests import ClientDisconnect, Request
from starlette.responses import JSONResponse, PlainTextResponse, Response
from starlette.routing import Route

from hgap.ui.internals import forbid_address_lookups
from hgap.workspace import links, reports
from hgap.workspace.store import Store, StoreError, data_folder

_HEADERS = {
    "Cache-Control": "no-store",
    "Referrer-Policy": "no-referrer",
    "X-Content-Type-Options": "nosniff",
    "X-Robots-Tag": "noindex",
}
_WITHDRAWN = "This link has been withdrawn, or is mistyped. Ask for a new one."
_BUSY = "The server is busy."
MOST_BYTES = 32_000
"""Of one batch of reports."""
BURST, SECONDS_APART = 20, 3
"""A link may send so many batches at once, and after that one in so many seconds."""
_rested: dict[str, float] = {}
"""When each link that reports will have its whole burst again."""

at_shutdown = ExitStack()
"""Unlike `atexit`, its callbacks also run after SIGTERM, and while searches can still end."""


def base_path() -> str:
    """Empty, or such as "/hgap"."""
    return f"/{st.get_option('server.baseUrlPath').strip('/')}".rstrip("/")


def routes() -> list[Route]:
    folder = f"{base_path()}/{links.FOLDER}"
    return [
        Route(f"{folder}/offline.js", _offline_worker),
        Route(f"{folder}/{{id}}/status", _status),
        Route(f"{folder}/{{id}}/reports", _reports, methods=["POST"]),
        Route(f"{folder}/{{id:path}}", _page),
    ]


@asynccontextmanager
async def lifespan(_: object) -> AsyncIterator[None]:
    """Open the browser, as Streamlit does only for an app with no routes of its own."""
    forbid_address_lookups()
    if not st.get_option("server.headless"):
        host, port = st.get_option("server.address"), st.get_option("server.port")
        host = "localhost" if host in (None, "0.0.0.0") or ":" in host else host
        scheme = "https" if st.get_option("server.sslCertFile") else "http"
        opener = threading.Timer(0.5, webbrowser.open, [f"{scheme}://{host}:{port}{base_path()}"])
        opener.daemon = True
        opener.start()
    with at_shutdown:
        yield


@cache
def _store() -> Store:
    return Store(data_folder())


def _page(request: Request) -> Response:
    try:
        packed = links.page_of(_store(), request.path_params["id"])
    except StoreError:
        return PlainTextResponse("The route cannot be read just now. Try again.", 503, _HEADERS)
    if packed is None:
        return PlainTextResponse(_WITHDRAWN, 404, _HEADERS)
    if "gzip" in request.headers.get("accept-encoding", ""):
        return Response(packed, 200, _HEADERS | {"Content-Encoding": "gzip"}, "text/html")
    return Response(gzip.decompress(packed), 200, _HEADERS, "text/html")


def _status(request: Request) -> Response:
    try:
        status = links.status_of(_store(), request.path_params["id"])
    except StoreError:
        return PlainTextResponse(_BUSY, 503, _HEADERS)
    if status is None:
        return _answer(404, isWithdrawn=True)
    reporting, is_replaced, successor, summary = status
    return _answer(
        200, reports=reporting, isReplaced=is_replaced, successor=successor, summary=summary
    )


async def _reports(request: Request) -> Response:
    """`again` tells the phone to keep its batch. No body is read unless the link reports."""
    link = request.path_params["id"]
    try:
        if not (status := await run_in_threadpool(links.status_of, _store(), link)):
            return _answer(404, message=_WITHDRAWN)
        if not status.reports:
            raise reports.NotReportingError
        if _is_too_soon(link):
            return _answer(429, message=_BUSY, again=True)
        batch = b""
        async for chunk in request.stream():
            if len(batch := batch + chunk) > MOST_BYTES:
                return _answer(413, message="That report is too large.")
        await run_in_threadpool(reports.receive, _store(), link, batch)
    except reports.NotReportingError:
        return _answer(403, message="This link does not report.")
    except reports.FullError as error:
        return _answer(507, message=str(error), again=True)
    except reports.RefusedError as error:
        return _answer(400, message=str(error))
    except (StoreError, ClientDisconnect):
        return _answer(503, message="The server cannot save just now.", again=True)
    return _answer(200)


def _is_too_soon(link: str) -> bool:
    now = time.monotonic()
    for other in [other for other, moment in _rested.items() if moment <= now]:
        del _rested[other]
    rested = _rested.get(link, now) + SECONDS_APART
    if rested - now > BURST * SECONDS_APART:
        return True
    _rested[link] = rested
    return False


def _answer(code: int, **fields: object) -> Response:
    """The format tells a phone that this comes from HGAP, and not from a proxy or a hotspot."""
    return JSONResponse({"format": reports.FORMAT} | fields, code, _HEADERS)


def _offline_worker(_: Request) -> Response:
    script = Path(__file__).with_name("offline.js").read_bytes()
    return Response(script, 200, _HEADERS, "text/javascript")

"""What the server does beside the dashboard: it answers drivers' links, and saves at its end.

Links are plain pages. They open no session, read no cookie, and can only read one stored page.
"""

import gzip
import threading
import webbrowser
from collections.abc import AsyncIterator
from contextlib import ExitStack, asynccontextmanager
from functools import cache
from pathlib import Path

import streamlit as st
from starlette.requests import Request
from starlette.responses import PlainTextResponse, Response
from starlette.routing import Route

from hgap.ui.internals import forbid_address_lookups
from hgap.workspace import links
from hgap.workspace.store import Store, StoreError, data_folder

_HEADERS = {
    "Cache-Control": "no-store",
    "Referrer-Policy": "no-referrer",
    "X-Content-Type-Options": "nosniff",
    "X-Robots-Tag": "noindex",
}

at_shutdown = ExitStack()
"""Unlike `atexit`, its callbacks also run after SIGTERM, and while searches can still end."""


def base_path() -> str:
    """Empty, or such as "/hgap"."""
    return f"/{st.get_option('server.baseUrlPath').strip('/')}".rstrip("/")


def routes() -> list[Route]:
    folder = f"{base_path()}/{links.FOLDER}"
    return [Route(f"{folder}/offline.js", _offline_worker), Route(f"{folder}/{{id:path}}", _page)]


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
        message = "This link has been withdrawn, or is mistyped. Ask for a new one."
        return PlainTextResponse(message, 404, _HEADERS)
    if "gzip" in request.headers.get("accept-encoding", ""):
        return Response(packed, 200, _HEADERS | {"Content-Encoding": "gzip"}, "text/html")
    return Response(gzip.decompress(packed), 200, _HEADERS, "text/html")


def _offline_worker(_: Request) -> Response:
    script = Path(__file__).with_name("offline.js").read_bytes()
    return Response(script, 200, _HEADERS, "text/javascript")

"""`hgap app`."""

import argparse
import os
import runpy
import signal
import socket
import sys
from typing import Any

from hgap.cli.arguments import whole
from hgap.io.samples import HOME
from hgap.model import InputError, limits


def add_parser(subparsers: Any) -> None:
    parser = subparsers.add_parser(
        "app", help="serve the dashboard", description="Serve the dashboard. Ctrl-C ends it."
    )
    add = parser.add_argument
    add("--port", type=whole, metavar="N", help="(default: 8501, or the next that is free)")
    add("--host", default="127.0.0.1", help="the address to serve on (default: this machine only)")
    add(
        "--data",
        metavar="FOLDER",
        help="where users' work is stored (default: HGAP_DATA, or else your data folder)",
    )
    parser.set_defaults(run=run)


def run(args: argparse.Namespace) -> int:
    from hgap.ui.internals import forbid_address_lookups
    from hgap.workspace.store import data_folder, size_limit

    _require_free(args.host, args.port or 0)
    if args.data:
        os.environ["HGAP_DATA"] = args.data
    size_limit()
    print(f"Work is saved in {data_folder().absolute()}", flush=True)
    sys.argv = ["streamlit", "run", str(HOME / "app.py"), *streamlit_flags(args.host, args.port)]
    forbid_address_lookups()
    # Once it has shut down, the server raises its signal again. That is the usual way to end.
    endings = signal.SIGINT, signal.SIGTERM
    before = [signal.signal(ending, lambda *_: sys.exit(0)) for ending in endings]
    try:
        runpy.run_module("streamlit", run_name="__main__")
    finally:
        for ending, handler in zip(endings, before, strict=True):
            signal.signal(ending, handler)
    return 0


def streamlit_flags(host: str, port: int | None) -> list[str]:
    """What must hold whatever Streamlit's configuration files say."""
    options = {
        "server.address": host,
        "server.port": port,
        "server.maxUploadSize": limits.FILE_BYTES // 10**6,
        "server.showEmailPrompt": "false",
        "browser.gatherUsageStats": "false",
        "runner.fastReruns": "false",
    }
    return [f"--{name}={value}" for name, value in options.items() if value is not None]


def _require_free(host: str, port: int) -> None:
    try:
        family = socket.AF_INET6 if ":" in host else socket.AF_INET
        socket.create_server((host, port), family=family).close()
    except (OSError, OverflowError) as error:
        raise InputError(
            f"The dashboard cannot be served on {host}, port {port}: {error}. "
            "Choose another --port or --host."
        ) from None

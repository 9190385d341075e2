"""How the server begins and ends."""

import asyncio
import importlib
from concurrent.futures import ThreadPoolExecutor
from unittest.mock import Mock

import pytest
from streamlit import config, net_util
from streamlit.web import bootstrap
from streamlit.web.server.server_util import is_url_from_allowed_origins

from hgap.cli import main
from hgap.model import Project
from hgap.ui import server, visitor
from tests.workspace.examples import LANE, restarted, solved


@pytest.fixture
def lookups(monkeypatch):
    """Streamlit as it is on a server that is open to all, with its look-ups replaced by a mock."""
    options, get_option = {"server.address": "0.0.0.0", "server.headless": True}, config.get_option
    for module in ("streamlit", "streamlit.config"):
        monkeypatch.setattr(
            importlib.import_module(module), "get_option", lambda k: options.get(k, get_option(k))
        )
    mock = Mock(return_value=None)
    for name in ("get_external_ip", "get_internal_ip", "_make_blocking_http_get"):
        monkeypatch.setattr(net_util, name, mock)
    return mock


def serve(during):
    async def live():
        async with server.lifespan(None):
            during()

    # After a browser test, Playwright's event loop is running on this thread.
    with ThreadPoolExecutor(1) as pool:
        pool.submit(asyncio.run, live()).result()


def greet_and_meet_another_origin(*_, **__):
    bootstrap._print_url(False)
    assert not is_url_from_allowed_origins("https://elsewhere.example")


def test_neither_the_greeting_nor_the_origin_check_looks_up_an_address(lookups, monkeypatch):
    greet_and_meet_another_origin()
    assert lookups.call_count == 4
    monkeypatch.setattr("sys.argv", [])
    monkeypatch.setattr("runpy.run_module", greet_and_meet_another_origin)
    assert main(["app"]) == 0
    assert lookups.call_count == 4


def test_nor_does_the_origin_check_under_plain_streamlit(lookups):
    serve(greet_and_meet_another_origin)
    assert not lookups.called


def test_the_servers_end_saves_what_could_not_be_saved_before(lookups, tmp_path, monkeypatch):
    monkeypatch.setenv("HGAP_DATA", str(tmp_path / "data"))
    (tmp_path / "data").write_text("A file is in the way.")
    workspace = visitor.workspaces.__wrapped__().create(Project(LANE))
    solved(workspace)
    serve((tmp_path / "data").unlink)
    assert restarted(workspace).plan.cost == 4
